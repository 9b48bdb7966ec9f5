//! Replies and their bodies, conditions, ranges and cookies, and the bounds on what clients may hold.

pub mod agent;
pub mod body;
pub mod conditions;
pub mod connections;
pub mod cookies;
pub mod downloads;
pub mod file_body;
pub mod held_answer;
pub mod outgoing;
pub mod permits;
pub mod range;
pub mod recipients;
pub mod reply;
