//! Just enough of the WebDriver protocol to drive headless Chromium.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::harness::{Running, agent};

pub const ENTER: &str = "\u{e007}";

pub struct Browser {
    session: String,
    _driver: Running,
}

fn post(url: &str, body: Value) -> Value {
    let mut response =
        agent().post(url).content_type("application/json").send(body.to_string()).unwrap();
    let text = response.body_mut().read_to_string().unwrap();
    assert!(response.status().is_success(), "{url} {body}: {text}");
    serde_json::from_str::<Value>(&text).unwrap()["value"].take()
}

#[cfg(unix)]
fn is_root(own_folder: &Path) -> bool {
    std::os::unix::fs::MetadataExt::uid(&own_folder.metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Path) -> bool {
    false
}

/// Waits up to half a minute for something that the browser does in its own time.
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    for _ in 0..600 {
        match attempt() {
            Some(outcome) => return outcome,
            None => std::thread::sleep(Duration::from_millis(50)),
        }
    }
    panic!("gave up waiting for {what}")
}

impl Browser {
    pub fn start(downloads: &Path) -> Self {
        let mut driver = Running(
            Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn().unwrap(),
        );
        let lines = BufReader::new(driver.0.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let mut ports = lines
            .filter_map(|line| Some(line.split_once("successfully on port ")?.1.replace('.', "")));
        let url = format!("http://127.0.0.1:{}/session", ports.next().unwrap());

        let mut arguments = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--disable-background-networking",
            "--disable-component-update",
            "--window-size=1100,900",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ];
        // Chromium does not start as root with its sandbox on.
        arguments.extend(is_root(downloads).then_some("--no-sandbox"));
        let options =
            json!({"args": arguments, "prefs": {"download.default_directory": downloads}});
        let capabilities = json!({"goog:chromeOptions": options, "timeouts": {"implicit": 10_000}});
        let session = post(&url, json!({"capabilities": {"alwaysMatch": capabilities}}));
        Self {
            session: format!("{url}/{}", session["sessionId"].as_str().unwrap()),
            _driver: driver,
        }
    }

    fn call(&self, path: &str, body: Value) -> Value {
        post(&format!("{}/{path}", self.session), body)
    }

    fn element(&self, selector: &str) -> String {
        let found = self.call("element", json!({"using": "css selector", "value": selector}));
        format!("element/{}", found.as_object().unwrap().values().next().unwrap().as_str().unwrap())
    }

    pub fn open(&self, url: &str) {
        self.call("url", json!({"url": url}));
    }

    pub fn click(&self, selector: &str) {
        self.call(&format!("{}/click", self.element(selector)), json!({}));
    }

    pub fn press(&self, selector: &str, keys: &str) {
        self.call(&format!("{}/value", self.element(selector)), json!({"text": keys}));
    }

    pub fn evaluate(&self, expression: &str) -> Value {
        self.call("execute/sync", json!({"script": format!("return {expression}"), "args": []}))
    }

    /// Waits until the first element that matches has this text in it.
    pub fn expect(&self, selector: &str, text: &str) {
        let expression = format!("document.querySelector({})?.textContent", json!(selector));
        eventually(text, || self.evaluate(&expression).as_str()?.contains(text).then_some(()));
    }

    pub fn emulate(&self, width: u32, colour_scheme: &str) {
        let send = |command, parameters| {
            self.call("goog/cdp/execute", json!({"cmd": command, "params": parameters}))
        };
        send(
            "Emulation.setDeviceMetricsOverride",
            json!({"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false}),
        );
        send(
            "Emulation.setEmulatedMedia",
            json!({"features": [{"name": "prefers-color-scheme", "value": colour_scheme}]}),
        );
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = agent().delete(&self.session).call();
    }
}
