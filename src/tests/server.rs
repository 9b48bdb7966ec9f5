//! A gateway's public site in this process, without a socket.

use std::net::IpAddr;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::ServiceResponse;
use actix_web::http::header::HeaderMap;
use actix_web::rt::{System, SystemRunner};
use actix_web::test::{TestRequest, call_service, init_service, read_body};
use actix_web::web::Data;
use futures_util::future::LocalBoxFuture;

use crate::gateway::Gateway;
use crate::web::routes::Host;
use crate::web::{self, App};

pub const CAMPUS_NETWORK: &str = "192.0.2.0/24";

pub fn address(on_campus: bool) -> IpAddr {
    if on_campus {
        [192, 0, 2, 7]
    } else {
        [198, 51, 100, 7]
    }
    .into()
}

pub struct TestResponse {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
    pub text: String,
    /// Whether a row of the route table took parameters from the path.
    pub was_routed: bool,
}

impl TestResponse {
    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }
}

pub struct Server {
    call: Box<dyn Fn(TestRequest) -> LocalBoxFuture<'static, ServiceResponse>>,
    pub app: Data<App>,
    pub runner: SystemRunner,
}

impl Server {
    pub fn new(gateway: Arc<Gateway>) -> Self {
        let runner = System::new();
        let app = Data::new(App::new(gateway));
        let service =
            Rc::new(runner.block_on(init_service(web::application(app.clone(), Host::Public))));
        let call = move |request: TestRequest| -> LocalBoxFuture<_> {
            let service = service.clone();
            Box::pin(async move { call_service(&service, request.to_request()).await })
        };
        Self {
            call: Box::new(call),
            app,
            runner,
        }
    }

    pub async fn send(&self, request: TestRequest, on_campus: bool) -> TestResponse {
        let response = (self.call)(request.peer_addr((address(on_campus), 1).into())).await;
        let status = response.status().as_u16();
        let headers = response.headers().clone();
        let was_routed = !response.request().match_info().is_empty();
        let bytes = read_body(response).await.to_vec();
        TestResponse {
            status,
            headers,
            was_routed,
            text: String::from_utf8_lossy(&bytes).into(),
            bytes,
        }
    }

    pub fn get(&self, route: &str, on_campus: bool) -> TestResponse {
        self.runner
            .block_on(self.send(TestRequest::with_uri(route), on_campus))
    }
}
