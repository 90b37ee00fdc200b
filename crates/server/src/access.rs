//! Who may use the server.

use std::fmt;
use std::net::IpAddr;
use std::str::FromStr;

use axum::http::header::{AUTHORIZATION, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode};
use postedit_pipeline::corpus::Fault;
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use crate::refusal::Refusal;

/// Who may use the server.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Access {
    /// Programs on this machine, but not the foreign pages that its browser shows.
    #[default]
    Local,
    /// Whoever sends `Authorization: Bearer` and this token.
    Token(Token),
    /// Whoever can reach it, under any name; but still no foreign page.
    Anyone,
}

/// A secret. Only its hash is kept, so the time of a comparison does not even tell its length.
#[derive(Clone)]
pub struct Token([u8; 32]);

impl FromStr for Token {
    type Err = Fault;

    fn from_str(text: &str) -> Result<Self, Fault> {
        let problem = match text.trim() {
            "" => "the token is empty",
            token if token.bytes().all(|byte| byte.is_ascii_graphic()) => {
                return Ok(Self::of(token));
            }
            _ => "a token must be one word of ASCII, or no header could carry it",
        };
        Err(Fault::new(
            problem,
            "`openssl rand -hex 32` makes a good one",
        ))
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}

impl Token {
    fn of(secret: &str) -> Self {
        Self(Sha256::digest(secret).into())
    }

    /// The token may be in a header, or be the `api_key` of a LibreTranslate client.
    fn check(&self, headers: &HeaderMap, api_key: Option<&str>) -> Result<(), Refusal> {
        let bearer = text(headers, AUTHORIZATION.as_str())
            .and_then(|value| value.split_once(' '))
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
        let given = Vec::from_iter(bearer.map(|(_, token)| token).into_iter().chain(api_key));
        if given
            .iter()
            .any(|it| Self::of(it.trim()).0.ct_eq(&self.0).into())
        {
            return Ok(());
        }
        let problem = match given.is_empty() {
            true => "this server needs a token",
            false => "the token is wrong",
        };
        let help = "send `Authorization: Bearer TOKEN`, with the token that the server was given; \
            a LibreTranslate client takes it as its API key";
        Err(Refusal::new(StatusCode::UNAUTHORIZED, problem, help))
    }
}

impl Access {
    /// What every request must pass, even one to a path that needs no token.
    pub(crate) fn check_site(&self, headers: &HeaderMap) -> Result<(), Refusal> {
        match self {
            Self::Token(_) => Ok(()),
            Self::Local => check_host(headers).and_then(|()| check_origin(headers)),
            Self::Anyone => check_origin(headers),
        }
    }

    pub(crate) fn check_token(
        &self,
        headers: &HeaderMap,
        api_key: Option<&str>,
    ) -> Result<(), Refusal> {
        match self {
            Self::Token(token) => token.check(headers, api_key),
            Self::Local | Self::Anyone => Ok(()),
        }
    }
}

/// A foreign page can point its own name at 127.0.0.1, and is then of the same origin as we are.
fn check_host(headers: &HeaderMap) -> Result<(), Refusal> {
    let is_local = |authority: Authority| {
        let name = authority.host().trim_matches(['[', ']']);
        let is_loopback = |ip: IpAddr| ip.to_canonical().is_loopback();
        name.eq_ignore_ascii_case("localhost") || name.parse().is_ok_and(is_loopback)
    };
    match text(headers, HOST.as_str()) {
        Some(host) if !host.parse().is_ok_and(is_local) => Err(Refusal::new(
            StatusCode::FORBIDDEN,
            "without a token, this server answers only as localhost",
            "use 127.0.0.1 or localhost; behind a proxy, start it with a token or with --no-token",
        )),
        _ => Ok(()),
    }
}

/// A foreign page may not read our answers, but without this it could still make us work or learn.
fn check_origin(headers: &HeaderMap) -> Result<(), Refusal> {
    let Some(origin) = text(headers, ORIGIN.as_str()) else {
        return Ok(());
    };
    let hosts = origin.split_once("://").zip(text(headers, HOST.as_str()));
    // A proxy may have rewritten `Host`; then the browser's own word decides.
    if hosts.is_some_and(|((_, theirs), ours)| theirs.eq_ignore_ascii_case(ours))
        || text(headers, "sec-fetch-site") == Some("same-origin")
    {
        return Ok(());
    }
    Err(Refusal::new(
        StatusCode::FORBIDDEN,
        "this request comes from a page of another site",
        "call the server from your backend, or serve both under one name through a proxy",
    ))
}

/// A value that is not ASCII counts as there, and matches nothing.
fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    Some(headers.get(name)?.to_str().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use axum::http::{HeaderName, HeaderValue};

    use super::*;

    fn status(access: &Access, headers: &[(&'static str, &str)]) -> u16 {
        let header = |&(name, value): &(_, &str)| {
            let value = HeaderValue::from_bytes(value.as_bytes()).unwrap();
            (HeaderName::from_static(name), value)
        };
        let headers = headers.iter().map(header).collect();
        let verdict = access
            .check_site(&headers)
            .and(access.check_token(&headers, None));
        verdict.map_or_else(|refusal| refusal.status.as_u16(), |()| 200)
    }

    #[test]
    fn only_the_whole_token_lets_in() {
        let access = Access::Token(" s3cret\r\n".parse().unwrap());
        for good in ["Bearer s3cret", "bearer  s3cret"] {
            assert_eq!(status(&access, &[("authorization", good)]), 200);
        }
        for bad in [
            "Bearer s3cre",
            "Bearer s3crets",
            "Bearer ",
            "Basic s3cret",
            "s3cret",
        ] {
            assert_eq!(status(&access, &[("authorization", bad)]), 401, "{bad}");
        }
        assert_eq!(status(&access, &[]), 401);
        for unfit in ["", " \n", "two words", "two\nlines", "größe"] {
            assert!(unfit.parse::<Token>().is_err(), "{unfit:?}");
        }
    }

    #[test]
    fn without_a_token_only_local_names_are_answered() {
        for host in ["localhost", "LOCALHOST:80", "127.0.0.1:8080", "[::1]:8080"] {
            assert_eq!(status(&Access::Local, &[("host", host)]), 200, "{host}");
        }
        for host in [
            "a.example",
            "localhost.example",
            "127.0.0.1.example:80",
            "é",
            "",
        ] {
            assert_eq!(status(&Access::Local, &[("host", host)]), 403, "{host}");
            assert_eq!(status(&Access::Anyone, &[("host", host)]), 200, "{host}");
        }
    }

    #[test]
    fn without_a_token_no_foreign_page_is_answered() {
        for access in [Access::Local, Access::Anyone] {
            let from = |origin, site| {
                let host = ("host", "localhost:8080");
                status(
                    &access,
                    &[host, ("origin", origin), ("sec-fetch-site", site)],
                )
            };
            assert_eq!(from("http://localhost:8080", ""), 200);
            assert_eq!(from("https://proxy.example", "same-origin"), 200);
            assert_eq!(from("http://localhost:3000", "same-site"), 403);
            assert_eq!(from("https://a.example", "cross-site"), 403);
            assert_eq!(from("null", ""), 403);
        }
    }
}
