//! Reading pages as a visitor does.

use std::io::Write;
use std::net::TcpStream;

use crate::harness::{Server, encoded};

/// The text between each `start` and the next `end`.
pub fn between<'a>(html: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    html.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

/// The addresses on the same site that some HTML leads to.
pub fn links(html: &str) -> Vec<String> {
    let own = between(html, "href=\"", "\"").into_iter().filter(|link| link.starts_with('/'));
    own.map(|link| link.replace("&amp;", "&")).collect()
}

/// The denominators in each link that starts with `prefix`, such as `/solution/`.
pub fn linked_solutions(html: &str, prefix: &str) -> Vec<Vec<u128>> {
    let denominators = |link: &String| {
        let name = link.split('?').next().unwrap().rsplit('/').next().unwrap();
        name.split(',').map(|x| x.parse().unwrap()).collect()
    };
    links(html).iter().filter(|link| link.starts_with(prefix)).map(denominators).collect()
}

/// What a reader sees of some HTML.
pub fn text(html: &str) -> String {
    let text = String::from_iter(
        html.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text)),
    );
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
}

pub fn sql(statement: &str) -> String {
    format!("/sql?sql={}", encoded(statement))
}

/// The body of a page that must be there.
#[track_caller]
pub fn page(server: &Server, path: &str) -> String {
    let reply = server.get(path);
    assert_eq!(reply.status, 200, "{path:.200}: {:.2000}", text(&reply.body));
    reply.body
}

/// Sends a request and reads nothing of the answer.
pub fn start_request(server: &Server, path: &str) -> TcpStream {
    let host = server.url.strip_prefix("http://").unwrap();
    let mut stream = TcpStream::connect(host).unwrap();
    write!(stream, "GET {path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").unwrap();
    stream
}
