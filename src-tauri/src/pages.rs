//! A debug build reads the window's pages from the checkout, so a UI change needs no new link.

use std::borrow::Cow;
use std::path::{Component, Path};

use tauri::utils::assets::{AssetKey, AssetsIter, CspHash};
use tauri::{Assets, Wry};

pub struct FromCheckout;

impl Assets<Wry> for FromCheckout {
    fn get(&self, key: &AssetKey) -> Option<Cow<'_, [u8]>> {
        let page = Path::new(key.as_ref().trim_start_matches('/'));
        if !page.components().all(|part| matches!(part, Component::Normal(_))) {
            return None;
        }
        let dist = Path::new(env!("CARGO_MANIFEST_DIR")).join("../ui/dist");
        std::fs::read(dist.join(page)).ok().map(Cow::Owned)
    }

    fn iter(&self) -> Box<AssetsIter<'_>> {
        Box::new(std::iter::empty())
    }

    fn csp_hashes(&self, _page: &AssetKey) -> Box<dyn Iterator<Item = CspHash<'_>> + '_> {
        Box::new(std::iter::empty())
    }
}
