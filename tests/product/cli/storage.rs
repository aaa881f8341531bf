use std::fs;

use duebook_tests::Terminal;

fn charged_in_january() -> Terminal {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tpay", ["A", "B"]);
    terminal.subscribe("tbc", ["C"]);
    terminal.on("2027-01-05").ok("run");
    terminal
}

#[test]
fn a_restored_backup_charges_nothing_again() {
    let terminal = charged_in_january();
    assert_eq!(terminal.ok("backup create january.db"), "january.db\n");
    terminal.refused("backup create january.db", "already exists");
    terminal.on("2027-01-20").ok("cancel B");
    terminal.on("2027-02-05").ok("run");
    assert_eq!(terminal.sandbox.charges().len(), 5);

    assert_eq!(terminal.on("2027-02-06").json("backup restore january.db")["stopped"], true);
    terminal.refused("run", "duebook-cli guard resume");
    assert_eq!(terminal.column("attention", "kind"), ["guard", "held"]);
    assert!(terminal.ok("guard status").contains("Applied again to B (Made-up Payer): canceled."));
    terminal.ok("guard resume");
    terminal.refused("guard resume", "not stopped");
    terminal.ok("run");
    assert_eq!(terminal.sandbox.charges().len(), 5);
    assert_eq!(
        terminal.column("list iterations", "status"),
        ["paid", "paid", "paid", "paid", "held"]
    );
    terminal.ok("check");
}

#[test]
fn a_restore_can_be_undone() {
    let terminal = charged_in_january();
    terminal.refused("backup undo", "no restore to undo");
    let backup = terminal.ok("backup create");
    terminal.on("2027-02-05").ok("run");
    let attempts = terminal.rows("list attempts");
    terminal.ok(&format!("backup restore {backup}"));
    assert_eq!(terminal.rows("list attempts").len(), 3);
    assert_eq!(terminal.column("backup list", "kind"), ["replaced", "daily", "manual", "daily"]);
    assert_eq!(terminal.json("backup undo")["stopped"], false);
    assert_eq!(terminal.rows("list attempts"), attempts);
    assert_eq!(terminal.on("2027-03-05").json("run")["paid"], 3);
}

#[test]
fn a_copy_of_the_data_folder_stops_once_the_other_has_charged() {
    let mut terminal = charged_in_january();
    let copy = terminal.home().join("copy");
    fs::create_dir(&copy).unwrap();
    fs::copy(terminal.database(), copy.join("duebook.db")).unwrap();
    terminal.on("2027-02-05").ok("run");
    terminal.data = copy;
    terminal.refused("run", "restored or copied");
    assert_eq!(terminal.json("guard status")["review"]["cause"], "behind");
    assert_eq!(terminal.sandbox.charges().len(), 6);
}

#[test]
fn a_database_on_another_computer_stops() {
    let terminal = charged_in_january();
    fs::remove_dir_all(terminal.home().join("state")).unwrap();
    terminal.on("2027-02-05").refused("run", "restored or copied");
    assert_eq!(terminal.json("guard status")["review"]["cause"], "moved");
    assert_eq!(terminal.sandbox.charges().len(), 3);
}

#[test]
fn a_corrupt_database_is_named_and_can_be_restored() {
    let terminal = charged_in_january();
    terminal.ok("backup create good.db");
    let whole = fs::read(terminal.database()).unwrap();
    for damaged in [&whole[..whole.len() / 2], &b"not a database ".repeat(500)] {
        fs::write(terminal.database(), damaged).unwrap();
        for line in ["run", "check", "list attempts --json"] {
            terminal.refused(line, "The database is damaged");
        }
        assert_eq!(fs::read(terminal.database()).unwrap(), damaged);
    }
    terminal.refused("backup restore rows.csv", "not a Duebook backup");
    terminal.ok("backup restore good.db");
    assert_eq!(terminal.rows("list attempts").len(), 3);
}

#[test]
fn a_newer_database_is_refused_untouched() {
    let terminal = charged_in_january();
    terminal.sql(
        "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
         VALUES (9999, 'from the future', 1, x'00', 0)",
    );
    let before = fs::read(terminal.database()).unwrap();
    for line in ["run", "check", "cancel A", "backup create"] {
        terminal.on("2027-02-05").refused(line, "newer version of Duebook");
    }
    assert!(fs::read(terminal.database()).unwrap() == before);
    assert_eq!(terminal.sandbox.charges().len(), 3);
}

/// Slow, though idle: Duebook waits 15 seconds for the lock.
#[test]
fn a_locked_database_is_named_and_nothing_is_sent() {
    let terminal = charged_in_january();
    let mut other = terminal.connect();
    terminal.runtime.block_on(sqlx::query("BEGIN IMMEDIATE").execute(&mut other)).unwrap();
    terminal.on("2027-02-05").refused("run", "locked by another program");
    assert_eq!(terminal.rows("list attempts").len(), 3);
    assert_eq!(terminal.sandbox.charges().len(), 3);
}
