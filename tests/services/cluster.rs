use std::process::Command;

use crate::free_port;
use crate::support::*;

/// A PostgreSQL of the test's own, to stop and start.
pub struct Cluster {
    folder: tempfile::TempDir,
    port: u16,
}

impl Cluster {
    pub fn for_site(site: &mut Site) -> Self {
        let cluster = Self {
            folder: tempfile::tempdir().unwrap(),
            port: free_port(),
        };
        assert!(cluster.control("start"));
        site.set(
            "state.database_url",
            &format!(
                "postgres://metsgate:hush@127.0.0.1:{}/postgres",
                cluster.port
            ),
        );
        cluster
    }

    pub fn control(&self, action: &str) -> bool {
        Command::new(project("tests/services/postgres"))
            .arg(action)
            .arg(self.folder.path())
            .arg(self.port.to_string())
            .status()
            .unwrap()
            .success()
    }

    pub fn certificate(&self) -> String {
        self.folder
            .path()
            .join("data/server.crt")
            .display()
            .to_string()
    }

    pub fn allow_only_tls(&self) {
        std::fs::write(
            self.folder.path().join("data/pg_hba.conf"),
            "hostssl all all 127.0.0.1/32 trust\n",
        )
        .unwrap();
        crate::signal("HUP", self.processes().split(' ').next().unwrap());
    }

    /// The server's process and its children.
    pub fn processes(&self) -> String {
        let main = std::fs::read_to_string(self.folder.path().join("data/postmaster.pid"))
            .unwrap()
            .lines()
            .next()
            .unwrap()
            .to_owned();
        format!(
            "{main} {}",
            std::fs::read_to_string(format!("/proc/{main}/task/{main}/children")).unwrap()
        )
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.control("stop");
    }
}
