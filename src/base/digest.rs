//! Digests as types, so that one of a file cannot be taken for one of a package or a record.

use serde::{Deserialize, Deserializer, Serializer};

/// Something that the catalogue stores as 64 bits.
pub trait StoredBits: Copy {
    fn bits(self) -> u64;
}

/// Something that is never 0, because tables and stored JSON have 0 where there is none.
pub trait NeverZero: StoredBits {
    fn from_stored(bits: u64) -> Option<Self>;
}

/// Declares a digest. With `never zero`, its `Option` is as small as itself and can be stored with [`zero_for_none`].
macro_rules! digest_type {
    ($(#[$doc:meta])* pub struct $name:ident;) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(u64);

        impl From<u64> for $name {
            fn from(bits: u64) -> Self {
                Self(bits)
            }
        }

        impl $crate::base::digest::StoredBits for $name {
            fn bits(self) -> u64 {
                self.0
            }
        }
    };
    ($(#[$doc:meta])* pub struct $name:ident, never zero;) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(std::num::NonZeroU64);

        /// Sets the lowest bit.
        impl From<u64> for $name {
            fn from(bits: u64) -> Self {
                Self(std::num::NonZeroU64::MIN | bits)
            }
        }

        impl $crate::base::digest::StoredBits for $name {
            fn bits(self) -> u64 {
                self.0.get()
            }
        }

        impl $crate::base::digest::NeverZero for $name {
            fn from_stored(bits: u64) -> Option<Self> {
                std::num::NonZeroU64::new(bits).map(Self)
            }
        }
    };
}
pub(crate) use digest_type;

/// The digest of a sequence of byte strings, as whichever type is wanted.
pub fn of<D: From<u64>>(parts: &[&[u8]]) -> D {
    D::from(super::hash::short(parts))
}

/// For serde's `with`.
pub mod zero_for_none {
    use super::{Deserialize, Deserializer, NeverZero, Serializer};

    pub fn serialize<S: Serializer, T: NeverZero>(
        value: &Option<T>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.serialize_u64(value.map_or(0, T::bits))
    }

    pub fn deserialize<'de, D: Deserializer<'de>, T: NeverZero>(
        deserializer: D,
    ) -> Result<Option<T>, D::Error> {
        u64::deserialize(deserializer).map(T::from_stored)
    }
}
