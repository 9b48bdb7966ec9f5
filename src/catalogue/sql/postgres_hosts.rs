//! Splits a URL with several hosts. The driver tries them in turn, but waits for ever for one that accepts and is silent.

use tokio_postgres::Config;
use tokio_postgres::config::Host;

/// All settings but those that say where the server is. The driver has no way to take a host out.
fn without_hosts(all: &Config) -> Config {
    let mut one = Config::new();
    one.ssl_negotiation(all.get_ssl_negotiation());
    one.keepalives(all.get_keepalives());
    one.keepalives_idle(all.get_keepalives_idle());
    one.target_session_attrs(all.get_target_session_attrs());
    one.channel_binding(all.get_channel_binding());
    if let Some(user) = all.get_user() {
        one.user(user);
    }
    if let Some(password) = all.get_password() {
        one.password(password);
    }
    if let Some(name) = all.get_dbname() {
        one.dbname(name);
    }
    if let Some(options) = all.get_options() {
        one.options(options);
    }
    if let Some(timeout) = all.get_connect_timeout() {
        one.connect_timeout(*timeout);
    }
    if let Some(timeout) = all.get_tcp_user_timeout() {
        one.tcp_user_timeout(*timeout);
    }
    if let Some(interval) = all.get_keepalives_interval() {
        one.keepalives_interval(interval);
    }
    if let Some(retries) = all.get_keepalives_retries() {
        one.keepalives_retries(retries);
    }
    one
}

/// The same settings for each host alone. Lists that do not fit together are left for the driver to complain of.
pub fn one_by_one(all: Config) -> Vec<Config> {
    let count = all.get_hosts().len().max(all.get_hostaddrs().len());
    let names_and_addresses_fit = [all.get_hosts().len(), all.get_hostaddrs().len()]
        .iter()
        .all(|n| [0, count].contains(n));
    let ports_fit = [0, 1, count].contains(&all.get_ports().len());
    if count < 2 || !names_and_addresses_fit || !ports_fit {
        return vec![all];
    }
    let mut each = Vec::new();
    for position in 0..count {
        let mut one = without_hosts(&all);
        match all.get_hosts().get(position) {
            Some(Host::Tcp(name)) => one.host(name),
            Some(Host::Unix(folder)) => one.host_path(folder),
            None => &mut one,
        };
        if let Some(address) = all.get_hostaddrs().get(position) {
            one.hostaddr(*address);
        }
        if let Some(port) = all.get_ports().get(position).or(all.get_ports().first()) {
            one.port(*port);
        }
        each.push(one);
    }
    each
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_host_keeps_its_port_and_all_other_settings() {
        let url = |hosts: &str| {
            let settings = "target_session_attrs=read-write&options=-c%20a%3Db&connect_timeout=9&keepalives_idle=7";
            format!("postgres://user:secret@{hosts}/name?{settings}")
                .parse::<Config>()
                .unwrap()
        };
        assert!(
            one_by_one(url("a.example:1,b.example")) == [url("a.example:1"), url("b.example:5432")]
        );
    }
}
