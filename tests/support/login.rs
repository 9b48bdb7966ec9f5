//! Signs readers in as a proxy would, and staff by the link of `metsgate desk`.

use reqwest::blocking::RequestBuilder;

use super::{Answer, HOME, PROXY, Server, Site, client, send};

pub const PROXY_SECRET: &str = "a secret of the proxy";
/// The desk's name is only ever a header: the connection goes to the server under test.
pub const DESK: &str = "http://desk.example";

impl Site {
    /// The groups are `member`, `fellow` and `staff`. The audience `reading-room` has the fellows and 192.0.2.64/26.
    pub fn with_login(&mut self) -> &mut Self {
        self.set("login.proxy_secret", PROXY_SECRET)
            .set("login.staff", "staff")
            .set("server.admin_url", DESK)
            .set("access.campus_logins", "member")
            .set(
                "access.audiences",
                "{ reading-room = { networks = ['192.0.2.64/26'], logins = ['fellow'] } }",
            )
    }
}

pub fn as_proxy(request: RequestBuilder, user: &str, groups: &str) -> RequestBuilder {
    request
        .header("x-metsgate-login", PROXY_SECRET)
        .header("remote-user", user.as_bytes())
        .header("remote-groups", groups)
}

impl Answer {
    /// The first cookie that it sets, as a browser would send it back.
    pub fn cookie(&self) -> String {
        self.header("set-cookie").split(';').next().unwrap().into()
    }

    /// The value of the first field of a form with this name.
    #[track_caller]
    pub fn field(&self, name: &str) -> String {
        let text = self.text();
        let start = format!("name=\"{name}\" value=\"");
        let (_, rest) = text.split_once(&start).unwrap_or_else(|| panic!("{text}"));
        rest.split('"').next().unwrap().into()
    }
}

impl Server {
    /// Returns the reader's cookie.
    #[track_caller]
    pub fn sign_in(&self, user: &str, groups: &str) -> String {
        let answer = send(as_proxy(self.request(PROXY, "/login"), user, groups));
        assert_eq!(answer.status, 302, "{}", self.log());
        answer.cookie()
    }

    pub fn get_with(&self, cookie: &str, route: &str) -> Answer {
        send(self.request(HOME, route).header("cookie", cookie))
    }

    /// Through the proxy, for a client at this address.
    pub fn get_at(&self, address: &str, route: &str) -> Answer {
        send(
            self.request(PROXY, route)
                .header("x-forwarded-for", address),
        )
    }

    pub fn sign_out(&self, cookie: &str) -> Answer {
        let request = client(HOME).post(format!("{}/logout", self.url));
        send(request.header("cookie", cookie))
    }

    /// `route` may also be a URL under [`DESK`].
    pub fn request_at_desk(&self, from: u8, route: &str) -> RequestBuilder {
        let route = route.strip_prefix(DESK).unwrap_or(route);
        let request = client(from).get(format!("{}{route}", self.staff));
        request.header("host", "desk.example")
    }
}
