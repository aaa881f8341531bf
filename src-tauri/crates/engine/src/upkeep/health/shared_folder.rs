//! Noticing a data folder that another computer can reach. SQLite's write-ahead log needs memory
//! that only one computer's processes can share, and a sync tool copies its files one at a time.

use std::path::{Component, Path, Prefix};
use std::process::Command;

use duebook_billing::{Message, message};

/// The start of a folder's name, in lower case, and the service that keeps it in sync.
const SYNCED_FOLDERS: &[(&str, &str)] = &[
    ("onedrive", "OneDrive"),
    ("dropbox", "Dropbox"),
    ("icloud drive", "iCloud Drive"),
    ("iclouddrive", "iCloud Drive"),
    ("mobile documents", "iCloud Drive"),
    ("google drive", "Google Drive"),
    ("googledrive", "Google Drive"),
    ("my drive", "Google Drive"),
    ("mój dysk", "Google Drive"),
    ("nextcloud", "Nextcloud"),
    ("owncloud", "ownCloud"),
];

const NETWORK_FILE_SYSTEMS: &[&str] = &[
    "nfs",
    "nfs4",
    "cifs",
    "smb3",
    "smbfs",
    "afpfs",
    "webdav",
    "davfs",
    "9p",
    "ceph",
    "vboxsf",
    "fuse.sshfs",
    "fuse.rclone",
    "fuse.glusterfs",
    "fuse.gvfsd-fuse",
];

pub(super) fn warning(data_dir: &Path) -> Option<Message> {
    // Follows links, and turns a drive letter that is mapped to a share into the share.
    let folder = data_dir.canonicalize().ok()?;
    if let Some(service) = sync_service(&folder) {
        return Some(message!(
            "{service} copies it while it is in use, which can damage the records. Quit Duebook and move the folder out of {service}. The second folder for backups may be there.",
            service = service
        ));
    }
    (is_windows_share(&folder) || is_mounted_share(&folder, &mounts())).then(|| {
        message!(
            "It is on a network share, where the records can be damaged. Quit Duebook and move the folder to this computer's own disk."
        )
    })
}

/// Such a folder's name may go on, as in `OneDrive - Company` or `Dropbox (Personal)`.
fn sync_service(folder: &Path) -> Option<&'static str> {
    folder.iter().find_map(|name| {
        let name = name.to_string_lossy().to_lowercase();
        let begins = |start: &str| {
            name.strip_prefix(start).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        SYNCED_FOLDERS.iter().find(|(start, _)| begins(start)).map(|(_, service)| *service)
    })
}

fn is_windows_share(folder: &Path) -> bool {
    matches!(folder.components().next(), Some(Component::Prefix(prefix))
        if matches!(prefix.kind(), Prefix::UNC(..) | Prefix::VerbatimUNC(..)))
}

/// Each mount point with the kind of its file system.
fn mounts() -> Vec<(String, String)> {
    if cfg!(target_os = "macos") {
        let table = Command::new("/sbin/mount").output().map(|it| it.stdout).unwrap_or_default();
        return String::from_utf8_lossy(&table).lines().filter_map(macos_mount).collect();
    }
    let table = std::fs::read("/proc/self/mounts").unwrap_or_default();
    String::from_utf8_lossy(&table).lines().filter_map(linux_mount).collect()
}

fn linux_mount(line: &str) -> Option<(String, String)> {
    let mut fields = line.split(' ').skip(1);
    Some((fields.next()?.replace(r"\040", " "), fields.next()?.to_owned()))
}

fn macos_mount(line: &str) -> Option<(String, String)> {
    let (point, options) = line.split_once(" on ")?.1.rsplit_once(" (")?;
    Some((point.to_owned(), options.split([',', ')']).next()?.to_owned()))
}

fn is_mounted_share(folder: &Path, mounts: &[(String, String)]) -> bool {
    let above = mounts.iter().filter(|(point, _)| folder.starts_with(point));
    let nearest = above.max_by_key(|(point, _)| point.len());
    nearest.is_some_and(|(_, kind)| NETWORK_FILE_SYSTEMS.contains(&kind.as_str()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_mount_decides() {
        let linux = [
            "/dev/sda1 / ext4 rw 0 0",
            r"//nas/office /mnt/our\040office cifs rw 0 0",
            r"/dev/sdb1 /mnt/our\040office/usb vfat rw 0 0",
        ];
        let macos = ["//ola@nas/gym on /Volumes/gym (1) (smbfs, nodev, nosuid)"];
        let mounts: Vec<_> =
            linux.map(linux_mount).into_iter().chain(macos.map(macos_mount)).flatten().collect();
        for (folder, shared) in [
            ("/mnt/our office/duebook", true),
            ("/Volumes/gym (1)/duebook", true),
            ("/mnt/our office/usb/duebook", false),
            ("/mnt/our offices", false),
        ] {
            assert_eq!(is_mounted_share(Path::new(folder), &mounts), shared, "{folder}");
        }
    }
}
