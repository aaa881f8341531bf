use super::shop::Shop;

#[tokio::test(flavor = "multi_thread")]
async fn the_page_runs_no_inline_script_and_reaches_nothing_but_the_engine() {
    let shop = Shop::new().await;
    let window = shop.open().await;
    let overstep = format!(
        "window.stopped = new Set();
        addEventListener('securitypolicyviolation', (it) => stopped.add(it.effectiveDirective));
        document.head.appendChild(document.createElement('script')).text = 'window.ran = true';
        fetch('{}').catch(() => {{}});
        window.__TAURI_INTERNALS__.invoke('plugin:app|version').catch(() => stopped.add('plugin'))",
        shop.sandbox.url()
    );
    window.script(&overstep).await;
    let all = "['script-src-elem', 'connect-src', 'plugin'].every((it) => stopped.has(it))";
    window.wait_until(&format!("return {all} && !window.ran")).await;
}
