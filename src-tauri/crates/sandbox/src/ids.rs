//! Ids that hold their record's position, so a look-up needs no search.

/// The random ending keeps the ids of separate sandboxes apart.
pub fn new_id(prefix: &str, position: usize) -> String {
    format!("{prefix}{position:08x}{:08x}", fastrand::u32(..))
}

pub fn position_in_id(prefix: &str, id: &str) -> Option<usize> {
    usize::from_str_radix(id.strip_prefix(prefix)?.get(..8)?, 16).ok()
}
