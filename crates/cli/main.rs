//! The `postedit` binary.

fn main() -> std::process::ExitCode {
    postedit_cli::main(std::env::args_os()).into()
}
