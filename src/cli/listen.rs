//! Opens a server's ports.

use std::io;
use std::net::{SocketAddr, TcpListener};
use std::time::{Duration, Instant};

use socket2::{Domain, Socket, Type};

use super::console::Error;

/// A server that has just been stopped may still hold the port.
const PORT_PATIENCE: Duration = Duration::from_secs(5);
/// What the system keeps of an answer beyond what is on the wire. More would only be made for a client that stalls.
#[cfg(target_os = "linux")]
const UNSENT_BYTES: u32 = 1 << 20;

/// Connections inherit these from their listener. The system alone knows whether a client still takes bytes.
#[cfg(target_os = "linux")]
fn end_stalled_connections(socket: &Socket, stall: Duration) {
    let outcome = socket
        .set_tcp_user_timeout(Some(stall))
        .and_then(|()| socket.set_tcp_notsent_lowat(UNSENT_BYTES));
    if let Err(error) = outcome {
        tracing::warn!(
            "this system does not end stalled connections ({error}). Let the proxy do that."
        );
    }
}

#[cfg(not(target_os = "linux"))]
fn end_stalled_connections(_: &Socket, _: Duration) {}

fn bind(address: SocketAddr, stall: Duration) -> io::Result<(TcpListener, SocketAddr)> {
    let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    socket.set_reuse_address(true)?;
    end_stalled_connections(&socket, stall);
    socket.bind(&address.into())?;
    // The standard library's queue of 128 would turn a burst of connections into a second's wait.
    socket.listen(2048)?;
    socket.set_nonblocking(true)?;
    let listener = TcpListener::from(socket);
    let bound = listener.local_addr()?;
    Ok((listener, bound))
}

/// A busy port may be free again later, so it is no wrong setting, and a supervisor should try again.
pub fn listen(
    address: SocketAddr,
    key: &str,
    stall: Duration,
) -> Result<(TcpListener, SocketAddr), Error> {
    let began = Instant::now();
    let setting = format!(
        "{key} (or METSGATE_{})",
        key.to_uppercase().replace('.', "__")
    );
    let mut has_said = false;
    loop {
        let error = match bind(address, stall) {
            Ok(bound) => return Ok(bound),
            Err(error) => error,
        };
        let cause = format!("cannot listen on {address}: {error}.");
        if error.kind() != io::ErrorKind::AddrInUse {
            return Err(Error::Usage(format!(
                "{cause} Set {setting} to another address."
            )));
        }
        if began.elapsed() > PORT_PATIENCE {
            return Err(Error::Refused(format!(
                "{cause} Stop what is using it, or set {setting} to another address."
            )));
        }
        if !has_said {
            tracing::warn!("{address} is in use. Waiting for it.");
            has_said = true;
        }
        std::thread::sleep(Duration::from_millis(100));
    }
}
