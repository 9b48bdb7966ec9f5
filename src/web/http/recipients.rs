//! Whom a reply is for. That decides whether caches may keep it, and which origins may read it.

use crate::access::{Admission, OpenFile};

/// Unless a handler names the resource that a reply shows, the reply is taken to depend on the caller.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Recipients {
    #[default]
    Caller,
    Everyone,
    /// The same for everyone, but true only at this moment.
    EveryoneNow,
}

impl Recipients {
    pub fn everyone_if(is_public: bool) -> Self {
        if is_public {
            Self::Everyone
        } else {
            Self::Caller
        }
    }

    /// For a reply that no cache may keep.
    pub fn only_now(self) -> Self {
        if self == Self::Caller {
            self
        } else {
            Self::EveryoneNow
        }
    }
}

/// For a file, and what is made from it.
impl From<&OpenFile> for Recipients {
    fn from(file: &OpenFile) -> Self {
        Self::everyone_if(file.is_public())
    }
}

/// For what shows more of a work to those who pass.
impl From<&Admission> for Recipients {
    fn from(admission: &Admission) -> Self {
        Self::everyone_if(admission.is_alike_for_all())
    }
}
