//! Making backups, restoring one, and undoing that.

use std::fs;

use duebook_engine::ErrorCode;
use duebook_engine::backups::{self, BackupKind};
use serde_json::json;

use crate::mishaps::DUE;
use crate::support::{Shop, at};

#[tokio::test]
async fn one_backup_is_made_a_day_and_fourteen_are_kept() {
    let shop = Shop::open().await;
    let manual = shop.snapshot().await;
    shop.run_daily("2027-01-01", "2027-01-16").await;
    shop.run_at("2027-01-16 20:00").await;
    let mut kept = backups::list(&shop.options.data_dir);
    assert_eq!(kept.pop().unwrap().path, manual);
    assert!(kept.iter().all(|it| it.kind == BackupKind::Daily));
    let (newest, oldest) = (at("2027-01-16 09:00"), at("2027-01-03 09:00"));
    assert_eq!((kept.len(), kept[0].made_at, kept[13].made_at), (14, newest, oldest));
}

#[tokio::test]
async fn a_restore_can_be_undone() {
    let mut shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    let snapshot = shop.snapshot().await;
    shop.run_at(DUE).await;
    shop.go_back_to(&snapshot).await;
    shop.pass_fails_with(ErrorCode::Restored).await;
    shop.engine.close().await;
    backups::undo_restore(&shop.options.data_dir, at(DUE)).await.unwrap();
    shop.restart().await;
    shop.run_at("2027-02-15 09:00").await;
    assert_eq!(shop.timeline("a").await, ["paid: correct"; 2]);
}

#[tokio::test]
async fn a_restore_is_refused_for_a_bad_file_or_an_open_folder() {
    let mut shop = Shop::open().await;
    shop.subscribe("tbc", "a", json!({})).await;
    let (snapshot, folder) = (shop.snapshot().await, shop.options.data_dir.clone());
    let restore = async || backups::restore(&folder, &snapshot, at(DUE)).await.unwrap_err().code;
    assert_eq!(restore().await, ErrorCode::Busy);
    shop.engine.close().await;
    let whole = fs::read(&snapshot).unwrap();
    for content in [&whole[..whole.len() / 2], b"", b"not a database at all"] {
        fs::write(&snapshot, content).unwrap();
        assert_eq!(restore().await, ErrorCode::Invalid);
    }
    shop.restart().await;
    assert_eq!(shop.run_at(DUE).await.paid, 1);
}
