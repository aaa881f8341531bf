use duebook_sandbox::Provider;
use duebook_tests::{Ran, Terminal};

#[test]
fn a_key_is_read_from_either_pair_of_variables() {
    let terminal = Terminal::empty();
    let url = terminal.sandbox.fena_url();
    terminal.ok(&format!("account add uk --provider fena --base-url {url} --secrets-env SHOP"));
    // Only SHOP_CLIENT_ID and SHOP_CLIENT_SECRET are set.
    terminal.ok("account test uk");

    terminal.ok("account edit uk --secrets-env UK");
    terminal.refused("account test uk", "UK_TERMINAL_ID is not set");
    let mut test = terminal.command("account test uk");
    test.envs([("UK_TERMINAL_ID", "sandbox"), ("UK_TERMINAL_SECRET", "sandbox")]);
    assert_eq!(Ran::of(test.env("UK_CLIENT_SECRET", "wrong")).code, Some(0));
    assert_eq!(terminal.sandbox.requests().count(Provider::Fena, "accounts"), 2);

    terminal.write("rows.csv", &format!("{}\n{}", Terminal::HEADER, Terminal::row("uk", "a")));
    terminal.refused("import rows.csv --account uk", "Fena runs its subscriptions itself");
}
