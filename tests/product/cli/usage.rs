use duebook_tests::{Ran, Terminal};

#[test]
fn bad_usage_exits_with_2_and_touches_nothing() {
    let terminal = Terminal::empty();
    for line in [
        "",
        "charge-everyone",
        "list",
        "list promises",
        "list attempts --status paid",
        "import rows.csv",
        "account add shop --provider nobody",
        "run --now tomorrow",
        "settle A 1",
        "settle A 1 --charged --not-charged",
        "approve A first",
        "dates --start 2027-02-30 --every month --count 1",
        "dates --start 2027-01-31 --every fortnight --count 1",
        "dates --start 2027-01-31 --every month --count 100001",
    ] {
        let ran = Ran::of(&mut terminal.bare(line));
        assert_eq!((ran.code, ran.stdout.as_str()), (Some(2), ""), "{line}: {ran:#?}");
        assert!(!ran.stderr.is_empty(), "{line}");
    }
    assert_eq!(terminal.home().read_dir().unwrap().count(), 0);
}

#[test]
fn every_command_has_help_with_an_example() {
    let terminal = Terminal::empty();
    let help = terminal.ok("--help");
    let commands = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = commands.lines().filter(|line| !line.starts_with("   "));
    let names: Vec<&str> = names.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(names.contains(&"run") && names.contains(&"settle"), "{help}");
    for name in names.into_iter().filter(|name| *name != "help") {
        let help = terminal.ok(&format!("{name} --help"));
        assert!(help.contains(&format!("\n  duebook-cli {name}")), "no example in:\n{help}");
    }
}

#[test]
fn global_options_go_before_or_after_the_command() {
    let terminal = Terminal::with_accounts();
    terminal.subscribe("tbc", ["A"]);
    let before = Ran::of(&mut terminal.bare("--data data --json list subscriptions"));
    let among = Ran::of(&mut terminal.bare("list --json subscriptions --data data"));
    assert!(before.stdout.contains(r#""reference":"A""#), "{before:#?}");
    assert_eq!(before.stdout, among.stdout);
}

#[test]
fn dates_clamp_to_the_month_and_need_no_data_folder() {
    let terminal = Terminal::empty();
    let mut command = terminal.bare("dates --start 2028-01-31 --count 4");
    let ran = Ran::of(command.args(["--every", "1 month"]));
    assert_eq!(ran.stdout, "2028-01-31\n2028-02-29\n2028-03-31\n2028-04-30\n");
    let weekly = terminal.rows("dates --start 2027-01-01 --every week --count 2");
    assert_eq!(weekly, ["2027-01-01", "2027-01-08"]);
    terminal.refused("dates --start 2027-01-01 --every year --count 9000", "past the year 9000");
    assert_eq!(terminal.home().read_dir().unwrap().count(), 0);
}

#[test]
fn a_sandbox_port_in_use_is_a_clear_failure() {
    let terminal = Terminal::empty();
    let port = terminal.sandbox.port();
    terminal.refused(&format!("sandbox --port {port}"), &format!("cannot listen on port {port}"));
}
