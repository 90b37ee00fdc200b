//! Receiving a body, within limits of size and time.

use axum::body::{Body, HttpBody};
use axum::http::StatusCode;
use http_body_util::BodyExt;
use tokio::time::timeout;

use crate::Limits;
use crate::refusal::Refusal;

pub(crate) async fn read_body(body: Body, limits: Limits) -> Result<Vec<u8>, Refusal> {
    let too_slow = |_| {
        let seconds = limits.timeout.as_secs_f64();
        let problem = format!("the body did not arrive within {seconds} seconds");
        let help = "check that `Content-Length` is right, or raise the server's --timeout";
        Refusal::new(StatusCode::REQUEST_TIMEOUT, problem, help)
    };
    let received = timeout(limits.timeout, receive(body, limits.body)).await;
    received.map_err(too_slow)?
}

async fn receive(mut body: Body, most: usize) -> Result<Vec<u8>, Refusal> {
    let broken = |_| {
        let help = "send as many bytes as `Content-Length` or each chunk announces";
        Refusal::new(StatusCode::BAD_REQUEST, "the body breaks off", help)
    };
    let mut bytes = Vec::new();
    // What is announced counts too, so that it is refused before it is sent.
    while body.size_hint().lower().saturating_add(bytes.len() as u64) <= most as u64 {
        let Some(frame) = body.frame().await else {
            return Ok(bytes);
        };
        if let Some(data) = frame.map_err(broken)?.data_ref() {
            bytes.extend_from_slice(data);
        }
    }
    Err(Refusal::too_large(
        format!("the body is larger than the limit of {most} bytes"),
        "divide the segments among several requests, or raise the server's --max-body",
    ))
}
