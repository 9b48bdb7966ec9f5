//! The two databases behind one trait.

pub mod connection;
pub mod postgres;
pub mod postgres_hosts;
mod postgres_runtime;
pub mod postgres_tls;
pub mod sqlite;
