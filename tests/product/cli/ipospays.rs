use duebook_sandbox::Provider;
use duebook_tests::{Ran, Terminal};

#[test]
fn an_account_needs_no_tpn_and_logs_in_at_its_own_address_with_either_variable() {
    let terminal = Terminal::empty();
    let url = terminal.sandbox.ipospays_url();
    terminal.ok(&format!("account add us --provider ipospays --base-url {url} --secrets-env US"));
    let test = |secret: &str| {
        let mut command = terminal.command("account test us");
        Ran::of(command.env("US_API_KEY", "sandbox").env(secret, "sandbox"))
    };
    assert_eq!(test("US_SECRET_KEY").code, Some(0));
    assert_eq!(test("US_CLIENT_SECRET").code, Some(0));
    assert!(test("US_OTHER").stderr.contains("US_SECRET_KEY"));
    assert_eq!(terminal.sandbox.requests().count(Provider::Ipospays, "login"), 2);

    terminal.refused("account edit us --option tpn=123", "12 digits");
    let edited =
        terminal.json("account edit us --option tpn=100000000001 --option reply_amounts=cents");
    assert_eq!(edited["options"]["tpn"], "100000000001");
    assert_eq!(edited["options"]["reply_amounts"], "cents");
}
