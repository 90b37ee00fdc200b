//! Devices on other machines, through Burn's remote backend over WebSocket.

use std::net::{SocketAddr, TcpListener};

use burn::remote::RemoteHost;
use burn::server::{RemoteServer, WebSocketTransport};
use burn::tensor::Device as BurnDevice;

use super::{Device, DeviceChoice};
use crate::error::{Error, Result};

/// Lends `device` to whoever connects to `address`, until Ctrl-C or SIGTERM. `on_ready` is told
/// the address, with the port that the system chose if it was 0.
///
/// The connection is neither encrypted nor authenticated: it is for loopback, a tunnel or a
/// cluster's own network.
pub fn serve_worker(
    device: &Device,
    address: SocketAddr,
    on_ready: impl FnOnce(SocketAddr),
) -> Result<()> {
    let failed = |reason: String| Error::DeviceFailed {
        device: device.to_string(),
        reason: format!("it cannot be served on {address}: {reason}"),
        help: "choose a free port on an address of this machine with `--listen`",
    };
    let listener = TcpListener::bind(address).map_err(|error| failed(error.to_string()))?;
    on_ready(listener.local_addr().unwrap_or(address));
    RemoteServer::new([device.burn.clone()])
        .serve(WebSocketTransport::from_listener(listener))
        .map_err(|error| failed(error.to_string()))
}

pub(super) fn connect(address: &str) -> Result<Device> {
    let choice = DeviceChoice::Remote(address.to_owned());
    let host = RemoteHost::websocket(&format!("ws://{address}"));
    match BurnDevice::remote_options(&host).init() {
        Ok(burn) => Ok(Device::new(burn, choice)),
        Err(error) => Err(Error::NoDevice {
            choice: choice.to_string(),
            reason: error.to_string(),
            help: "start `postedit worker --listen HOST:PORT` on that machine",
        }),
    }
}
