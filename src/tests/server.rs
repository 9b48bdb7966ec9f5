//! A gateway's public site in this process, without a socket.

use std::net::IpAddr;
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::ServiceResponse;
use actix_web::http::header::HeaderMap;
use actix_web::rt::{System, SystemRunner};
use actix_web::test::{TestRequest, call_service, init_service, read_body};
use actix_web::web::Data;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use futures_util::future::LocalBoxFuture;

use crate::access::ticket;
use crate::base::clock::Time;
use crate::catalogue::{Grant, Order};
use crate::crawl::Timestamp;
use crate::gateway::Gateway;
use crate::web::admission::hand_over::HandOver;
use crate::web::routes::Host;
use crate::web::{self, App};
use crate::work::WorkId;
use crate::workers::Blocking;

const PROXY: [u8; 4] = [127, 0, 0, 3];
const PROXY_SECRET: &str = "a secret of the proxy";
/// The name of the one audience, which is also its rule.
pub const AUDIENCE: &str = "Fellows";

/// It is on campus and in the audience, which must give it nothing.
const EMULATOR: [u8; 4] = [192, 0, 2, 99];

/// The tables for the campus, the audience, the login and an emulator. They end within `[access]`.
pub fn access_settings() -> String {
    format!(
        "[server]\ntrusted_proxies = ['127.0.0.3']\n[login]\nproxy_secret = '{PROXY_SECRET}'\n\
         [replay]\nproxy_clients = ['192.0.2.99']\n\
         emulators = [{{ name = 'Old', restricted = true, url = 'http://e.example/?{{proxy_user}}:{{proxy_password}}' }}]\n\
         [access]\ncampus = ['192.0.2.0/24']\ncampus_logins = ['member']\n\
         audiences.{AUDIENCE} = {{ networks = ['192.0.2.64/26', '203.0.113.0/24'], logins = ['fellow'] }}\n"
    )
}

/// Who sends a request, apart from any grant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sender {
    pub on_campus: bool,
    pub in_audience: bool,
    /// They are at home, and owe the other two to a login.
    pub is_signed_in: bool,
}

impl Sender {
    pub const PUBLIC: Self = Self {
        on_campus: false,
        in_audience: false,
        is_signed_in: false,
    };

    fn address(self) -> IpAddr {
        match (self.is_signed_in, self.on_campus, self.in_audience) {
            (true, _, _) | (false, false, false) => [198, 51, 100, 7],
            (false, true, false) => [192, 0, 2, 7],
            (false, true, true) => [192, 0, 2, 70],
            (false, false, true) => [203, 0, 113, 7],
        }
        .into()
    }
}

pub struct TestResponse {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
    pub text: String,
}

impl TestResponse {
    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    /// The first cookie that it sets, as a browser would send it back.
    fn cookie(&self) -> String {
        self.header("set-cookie").split(';').next().unwrap().into()
    }
}

type Call = Box<dyn Fn(TestRequest) -> LocalBoxFuture<'static, ServiceResponse>>;

fn listen(runner: &SystemRunner, app: &Data<App>, host: Host) -> Call {
    let service = Rc::new(runner.block_on(init_service(web::application(app.clone(), host))));
    Box::new(move |request| {
        let service = service.clone();
        Box::pin(async move { call_service(&service, request.to_request()).await })
    })
}

async fn answer_of(call: &Call, address: IpAddr, request: TestRequest) -> TestResponse {
    let response = call(request.peer_addr((address, 1).into())).await;
    let status = response.status().as_u16();
    let headers = response.headers().clone();
    let bytes = read_body(response).await.to_vec();
    TestResponse {
        status,
        headers,
        text: String::from_utf8_lossy(&bytes).into(),
        bytes,
    }
}

pub struct Server {
    call: Call,
    call_proxy: Call,
    pub app: Data<App>,
    pub runner: SystemRunner,
}

impl Server {
    pub fn new(gateway: Arc<Gateway>) -> Self {
        let runner = System::new();
        let app = Data::new(App::new(gateway, web::has_route));
        Self {
            call: listen(&runner, &app, Host::Public),
            call_proxy: listen(&runner, &app, Host::Proxy),
            app,
            runner,
        }
    }

    async fn cookie_of(&self, sender: Sender) -> String {
        let member = if sender.on_campus { "member" } else { "" };
        let fellow = if sender.in_audience { "fellow" } else { "" };
        let request = TestRequest::with_uri("/login")
            .insert_header(("x-metsgate-login", PROXY_SECRET))
            .insert_header(("remote-user", "reader"))
            .insert_header(("remote-groups", format!("{member};{fellow}")));
        let answer = self.send_from(PROXY.into(), request).await;
        assert_eq!(answer.status, 302);
        answer.cookie()
    }

    pub async fn send(&self, mut request: TestRequest, sender: Sender) -> TestResponse {
        if sender.is_signed_in {
            request = request.insert_header(("cookie", self.cookie_of(sender).await));
        }
        self.send_from(sender.address(), request).await
    }

    /// Asks the host on which a work is replayed. One who is signed in gets a pass for it first, if they can.
    pub fn get_on_host(&self, id: &str, path: &str, sender: Sender) -> TestResponse {
        let base = self.app.config().replay.as_ref().unwrap().base_of(id);
        let ask = |path: &str, cookie: String| {
            let request = TestRequest::with_uri(path)
                .insert_header(("host", base.trim_start_matches("http://")))
                .insert_header(("cookie", cookie));
            self.runner
                .block_on(self.send_from(sender.address(), request))
        };
        let mut pass = String::new();
        if sender.is_signed_in {
            let way_in = self.get(
                &format!("/works/{id}/replay/1id_/http://a.example/"),
                sender,
            );
            if let Some(entrance) = way_in.header("location").strip_prefix(&base) {
                pass = ask(entrance, String::new()).cookie();
            }
        }
        ask(path, pass)
    }

    /// The credentials that this sender's emulator gets. One who is refused now has them from before the work closed.
    pub fn credentials_for_proxy(&self, id: &str, year: &str, sender: Sender) -> String {
        let handed = self.get(&format!("/works/{id}/emulate/1?timestamp={year}"), sender);
        if let Some((_, credentials)) = handed.header("location").split_once('?') {
            return credentials.to_owned();
        }
        let earlier = HandOver {
            id: id.to_owned(),
            time: Timestamp::parse(year).unwrap().first(),
            caller: self.app.config().networks.caller_at(Some(sender.address())),
            grant_digest: None,
            login: None,
        };
        format!("{id}:{}", earlier.password(&self.app, Time::MAX))
    }

    pub fn get_by_proxy(&self, credentials: &str, url: &str) -> TestResponse {
        let header = format!("Basic {}", STANDARD.encode(credentials));
        let request = TestRequest::with_uri(url).insert_header(("proxy-authorization", header));
        self.runner
            .block_on(answer_of(&self.call_proxy, EMULATOR.into(), request))
    }

    async fn send_from(&self, address: IpAddr, request: TestRequest) -> TestResponse {
        answer_of(&self.call, address, request).await
    }

    pub fn get(&self, route: &str, sender: Sender) -> TestResponse {
        self.runner
            .block_on(self.send(TestRequest::with_uri(route), sender))
    }
}

/// Makes a grant or a preview. Returns the secret for its link.
pub fn grant(gateway: &Gateway, id: &str, expires: Time, is_preview: bool) -> String {
    let worker = Blocking::in_test();
    let mut session = gateway.session(&worker).unwrap();
    let secret = ticket::new_secret();
    let work_id = WorkId::of(id);
    let grant = Grant {
        digest: ticket::grant_digest(&secret),
        number: session.next_grant_number(&work_id).unwrap(),
        work_id,
        expires,
        is_preview,
    };
    session
        .grant(&grant, &Order::in_test(&gateway.config.policy))
        .unwrap();
    gateway.refresh(&worker).unwrap();
    secret
}
