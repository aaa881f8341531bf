fn main() {
    // `sqlx::migrate!` cannot tell cargo about a new file by itself.
    println!("cargo:rerun-if-changed=migrations");
}
