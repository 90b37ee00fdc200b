# A server for the CPU, without the trainer. This image has never been built: see docs/deployment.md.

FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked --no-default-features

FROM debian:bookworm-slim
COPY --from=build /source/target/release/postedit /usr/local/bin/
USER 65534:65534
EXPOSE 8080
# It refuses to start without POSTEDIT_TOKEN, or the flag --no-token.
ENTRYPOINT ["postedit", "serve", "--model", "/model", "--listen", "0.0.0.0:8080"]
