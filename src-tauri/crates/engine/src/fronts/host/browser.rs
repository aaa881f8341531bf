//! Links go to the system's browser. The window itself never loads another site.

use duebook_billing::message;
use duebook_providers::web_link;
use serde::Deserialize;
use ts_rs::TS;

use super::Host;
use crate::{Error, Result};

#[derive(Clone, Debug, Deserialize, TS)]
pub struct WebLink {
    pub url: String,
}

pub(super) async fn open_link(_: &Host, link: WebLink) -> Result<()> {
    let url = web_link(&link.url)
        .ok_or_else(|| Error::field("url", message!("Only a secure web page can be opened.")))?;
    open::that_detached(url).map_err(|cause| {
        Error::refused(message!(
            "No browser could be opened ({cause}). Copy the link.",
            cause = cause
        ))
    })
}
