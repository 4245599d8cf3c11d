use crate::harness::Sandbox;
use crate::webdriver::{Browser, ENTER, eventually};

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_visitor_goes_from_the_overview_to_a_download() {
    let sandbox = Sandbox::built("-n 8");
    let server = sandbox.serve("");
    let browser = Browser::start(&sandbox.path(""));

    browser.open(&server.url);
    browser.click("a.switch");
    browser.expect("a.switch.on", "Distinct");
    browser.click("tbody tr:nth-child(4) td a");
    browser.expect("#total", "2 solutions");
    browser.click("table.solutions tbody a");
    browser.expect("h1", "1/2 + 1/4 + 1/6 + 1/12 = 1");
    browser.press("#parent", ENTER);
    browser.expect("h1", "1/2 + 2/4 = 1");

    browser.click("nav a[href='/search']");
    browser.press(".filters [name=k]", "3");
    browser.press(".filters [name=distinct]", " ");
    browser.press(".filters [name=under]", &format!("100{ENTER}"));
    browser.expect("#total", "16 solutions");
    browser.expect(".notice", "complete:");
    browser.click("a[href*='format=csv']");
    let expected = sandbox.ok("list -k 3 --distinct --under 100 --format csv");
    eventually("the download", || {
        std::fs::read_to_string(sandbox.path("solutions.csv")).ok().filter(|csv| *csv == expected)
    });

    browser.press(".find [name=solution]", &format!("2 3 6{ENTER}"));
    browser.expect("h1", "1/2 + 1/3 + 1/6 = 1");
    browser.click("a[href^='/tree/']");
    browser.click("svg a[href='/tree/3/2,3,9,18']");
    browser.expect("main p", "1/2 + 1/3 + 1/9 + 1/18");
    browser.click("#up");
    browser.expect("main p", "1/2 + 1/3 + 1/6");

    browser.click("nav a[href='/sql']");
    browser.click("button");
    browser.expect("main table", "1/2 + 1/3 + 1/9 + 1/18");
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn every_page_fits_a_phone_in_light_and_dark() {
    let sandbox = Sandbox::built("-n 8");
    let server = sandbox.serve("");
    let browser = Browser::start(&sandbox.path(""));
    let long = sandbox.ok("list --compute -k 5 -n 70 --distinct");
    let long = format!("/find?solution={}", crate::harness::encoded(&long));
    for (scheme, background) in [("light", "rgb(253, 252, 250)"), ("dark", "rgb(22, 25, 29)")] {
        browser.emulate(360, scheme);
        for page in [
            "/",
            "/search?n=8",
            "/search?k=8",
            "/solution/3/2,3,9,18",
            &long,
            "/tree",
            "/sql?query=move_usage",
        ] {
            browser.open(&format!("{}{page}", server.url));
            assert_eq!(
                browser.evaluate("document.documentElement.scrollWidth <= innerWidth"),
                true,
                "{page}"
            );
            assert_eq!(
                browser.evaluate("getComputedStyle(document.body).backgroundColor"),
                background
            );
        }
    }
}
