//! Readers whom the proxy has signed in, and what their groups give them.

use serde::{Deserialize, Serialize};

use super::audience::{AudienceId, Audiences};
use super::seal::Seal;
use super::{Caller, ticket};
use crate::base::clock::Time;

/// Names one sign-in, so that signing out can end it everywhere.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct LoginId(pub String);

/// One sign-in. The reader's browser keeps it under a seal.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Login {
    pub id: LoginId,
    /// It is empty in the pass for a work's host.
    pub user: String,
    on_campus: bool,
    audiences: Audiences,
    pub is_staff: bool,
    pub expires: Time,
}

impl Login {
    pub fn caller(&self) -> Caller {
        Caller {
            on_campus: self.on_campus,
            audiences: self.audiences,
            holds_grant: false,
        }
    }

    pub fn without_user(&self) -> Self {
        Self {
            user: String::new(),
            ..self.clone()
        }
    }
}

/// The groups whose members get something.
#[derive(Serialize)]
pub struct Groups {
    pub campus: Vec<String>,
    /// Each audience's name and groups, in the order of the settings.
    pub audiences: Vec<(String, Vec<String>)>,
    pub staff: Vec<String>,
}

/// How the proxy tells of a sign-in, and what follows from one.
pub struct LoginSettings {
    pub proxy_secret: String,
    /// Both are in lower case.
    pub user_header: String,
    pub groups_header: String,
    pub separator: String,
    pub groups: Groups,
    pub seconds: Time,
    pub logout_url: Option<String>,
}

/// Shibboleth writes a backslash before a separator that is part of a value.
fn split_groups(header: &str, separator: &str) -> Vec<String> {
    let mut groups = Vec::new();
    let mut group = String::new();
    for piece in header.split(separator) {
        match piece.strip_suffix('\\') {
            Some(start) => group.extend([start, separator]),
            None => {
                group.push_str(piece);
                groups.push(group.trim().to_owned());
                group.clear();
            }
        }
    }
    groups
}

impl LoginSettings {
    pub fn sign_in(&self, user: &str, groups_header: &str, now: Time) -> Login {
        let stated = split_groups(groups_header, &self.separator);
        let is_in_any = |groups: &[String]| groups.iter().any(|group| stated.contains(group));
        Login {
            id: LoginId(ticket::new_secret()[..32].into()),
            user: user.into(),
            on_campus: is_in_any(&self.groups.campus),
            audiences: self.audiences_where(is_in_any),
            is_staff: is_in_any(&self.groups.staff),
            expires: now + self.seconds,
        }
    }

    fn audiences_where(&self, has_fitting_groups: impl Fn(&[String]) -> bool) -> Audiences {
        AudienceId::all()
            .zip(&self.groups.audiences)
            .filter(|(_, (_, groups))| has_fitting_groups(groups))
            .map(|(id, _)| id)
            .collect()
    }

    /// The most that signing in can give anyone.
    pub fn best_caller(&self) -> Caller {
        Caller {
            on_campus: !self.groups.campus.is_empty(),
            audiences: self.audiences_where(|groups| !groups.is_empty()),
            holds_grant: false,
        }
    }

    /// The catalogue's secret is in every backup, so it must not be enough. With other groups, all sign in anew.
    pub fn seal(&self, secret_of_catalogue: &str) -> Seal {
        Seal::new(secret_of_catalogue)
            .within(&self.proxy_secret)
            .within(&serde_json::json!(self.groups).to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_are_parted_only_at_a_separator_without_a_backslash() {
        assert_eq!(split_groups("a; b c ;d", ";"), ["a", "b c", "d"]);
        assert_eq!(split_groups(r"x\;staff;y", ";"), ["x;staff", "y"]);
        assert_eq!(split_groups("a;b, c", ","), ["a;b", "c"]);
        assert_eq!(split_groups(r"a;staff\", ";"), ["a"]);
    }
}
