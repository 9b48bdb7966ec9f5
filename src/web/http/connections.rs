//! Counts each client's connections, so that one cannot take all of them.

use std::any::Any;

use actix_web::HttpRequest;
use actix_web::dev::Extensions;
use actix_web::rt::net::TcpStream;

use super::permits::HeldResource;
use crate::web::app::App;
use crate::workers::Account;

/// Marks a connection that its client has beyond its share. Its first request is refused, which closes it.
struct Surplus;

/// For a connection that has just been accepted. `kept` lives as long as it does.
pub fn count(app: &App, connection: &dyn Any, kept: &mut Extensions) {
    let Some(Ok(peer)) = connection
        .downcast_ref::<TcpStream>()
        .map(TcpStream::peer_addr)
    else {
        return;
    };
    let address = peer.ip().to_canonical();
    if app.config().networks.is_trusted_proxy(address) {
        return;
    }
    if let Ok(slot) = app.downloads.admit(
        HeldResource::Connection,
        Account::of_address(Some(address)),
        1,
    ) {
        kept.insert(slot);
    } else {
        kept.insert(Surplus);
    }
}

pub fn is_surplus(request: &HttpRequest) -> bool {
    request.conn_data::<Surplus>().is_some()
}
