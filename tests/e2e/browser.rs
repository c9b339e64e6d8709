//! `--review`: its server by plain HTTP, and its page in headless Chromium.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::BINARY;
use crate::*;

const ENTER: &str = "\u{e007}";
const CONTROL: &str = "\u{e009}";
const ALT: &str = "\u{e00a}";
const DOWN: &str = "\u{e015}";

/// A program that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// What follows `mark` in the first line that has it. The rest is read and dropped.
fn announced(output: impl Read + Send + 'static, mark: &str) -> String {
    let mut lines = BufReader::new(output).lines().map_while(Result::ok);
    let found = lines.find_map(|line| Some(line.split_once(mark)?.1.to_owned())).unwrap();
    std::thread::spawn(move || lines.count());
    found
}

/// The review, its host and its path.
fn start(repo: &Repo) -> (Running, String, String) {
    let mut child =
        repo.command(BINARY, &["sync", "--review"]).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let address = announced(child.stderr.take().unwrap(), "http://");
    let (host, path) = address.split_at(address.find('/').unwrap());
    (Running(child), host.to_owned(), path.to_owned())
}

/// The status and the body. `headers` are whole lines.
fn http(host: &str, start: &str, headers: &str, body: &str) -> (u16, String) {
    let mut stream = TcpStream::connect(host).unwrap();
    write!(stream, "{start} HTTP/1.1\r\n{headers}Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    let mut reader = BufReader::new(stream);
    let head: Vec<String> =
        reader.by_ref().lines().map(|line| line.unwrap().to_lowercase()).take_while(|line| !line.is_empty()).collect();
    let mut body =
        vec![0; head.iter().find_map(|line| line.strip_prefix("content-length:")).unwrap().trim().parse().unwrap()];
    reader.read_exact(&mut body).unwrap();
    (head[0][9..12].parse().unwrap(), String::from_utf8_lossy(&body).into_owned())
}

#[test]
fn only_its_own_page_is_answered_and_text_stays_text() {
    let repo = Repo::staged();
    let (mut review, host, path) = start(repo.stage(GUIDE, PAGE.replace("![]", "![a &lt;script&gt; tag]")));
    let (own, choice) = (format!("Host: {host}\r\n"), r#"[{"stem": "My Fox", "skip": false}]"#);
    let from_page = format!("{own}Origin: http://{host}\r\n");
    let (status, page) = http(&host, &format!("GET {path}"), &own, "");
    assert!(status == 200 && page.matches("<script").count() == 1 && page.contains("tag</mark>"), "{page}");
    for (start, headers) in [
        ("GET /guess/".to_owned(), own.clone()),
        (format!("GET {path}"), "Host: elsewhere.test\r\n".to_owned()),
        (format!("GET {path}"), "Host: localhost.elsewhere.test\r\n".to_owned()),
        (format!("POST {path}apply"), "Host: localhost:9\r\nOrigin: http://localhost:8\r\n".to_owned()),
        (format!("POST {path}apply"), own.clone()),
        (format!("POST {path}apply"), format!("{own}Origin: http://elsewhere.test\r\n")),
    ] {
        assert_eq!(http(&host, &start, &headers, choice).0, 403, "{start} {headers}");
    }
    for wrong in ["[]", r#"[{"stem": "../x", "skip": false}]"#] {
        assert_eq!(http(&host, &format!("POST {path}apply"), &from_page, wrong).0, 400);
    }
    assert_eq!(repo.path_of(&png(1)), OLD);
    // The refusal says what to change, and on a forwarded port that works.
    assert!(http(&host, "GET /", &own, "").1.contains("change only the port"));
    let forwarded = "Host: localhost:9\r\nOrigin: http://localhost:9\r\n";
    assert_eq!(http(&host, &format!("POST {path}apply"), forwarded, choice).0, 200);
    assert!(review.0.wait().unwrap().success());
    assert!(repo.path_of(&png(1)) == "docs/img/my-fox.png" && repo.read(GUIDE).contains("img/my-fox.png"));
}

#[test]
fn a_review_starts_without_clashes_and_gives_the_names_that_it_shows() {
    for (settings, stem) in [("", "red-fox--running-in-the-very-deep-snow"), ("[names]\nmax_words = 2", "red-fox")] {
        let repo = Repo::new();
        repo.commit(&format!("img/{stem}-2.png"), png(1)).write(".image-namer.toml", settings);
        repo.stage_many(3).always_names(stem);
        let (mut review, host, path) = start(&repo);
        let headers = format!("Host: {host}\r\nOrigin: http://{host}\r\n");
        let page = http(&host, &format!("GET {path}"), &headers, "").1;
        let shown: Vec<&str> = page.split(" value=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
        assert_eq!(shown, [stem.to_owned(), format!("{stem}-3"), format!("{stem}-4")]);
        let answers: Vec<Value> = shown.iter().map(|stem| json!({"stem": stem, "skip": false})).collect();
        assert_eq!(http(&host, &format!("POST {path}apply"), &headers, &json!(answers).to_string()).0, 200);
        assert!(review.0.wait().unwrap().success());
        for (seed, stem) in (100..).zip(shown) {
            assert_eq!(repo.path_of(&png(seed)), format!("img/{stem}.png"));
        }
        repo.namer("check --offline").exits(0);
    }
}

/// Starts a review, and sends it the `requests` as its page would. Returns that page as it was at the start.
fn sitting(repo: &Repo, requests: &[(&str, Value)]) -> String {
    let (mut running, host, path) = start(repo);
    let headers = format!("Host: {host}\r\nOrigin: http://{host}\r\n");
    let page = http(&host, &format!("GET {path}"), &headers, "").1;
    for (route, body) in requests {
        assert_eq!(http(&host, &format!("POST {path}{route}"), &headers, &body.to_string()).0, 200);
        assert!(*route != "apply" || running.0.wait().unwrap().success());
    }
    page
}

#[test]
fn edits_outlive_the_program_for_as_long_as_the_picture_is_the_same() {
    let repo = Repo::new();
    let status = repo.stage_many(2).with("LLM_PROVIDER", "builtin").status();
    let review = |requests: &[(&str, Value)]| sitting(&repo.with("LLM_PROVIDER", "builtin"), requests);
    let typed = |stem: &str| json!({"stem": stem, "skip": false});
    review(&[("edit", json!([0, typed("first-edit")])), ("edit", json!([1, typed("second-edit")]))]);
    assert_eq!(repo.status(), status);
    repo.stage("img/IMG_101.png", png(1));
    let page = review(&[("apply", json!([typed(""), typed("")]))]);
    assert!(page.contains("first-edit") && !page.contains("second-edit"), "{page}");
    assert!(!review(&[]).contains("first-edit"));
}

#[test]
fn typed_alt_text_outlives_a_review_of_the_names_alone() {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    repo.stage("IMG_1.png", png(1)).stage("a.md", "# Red barn at dusk\n\n![](IMG_1.png)");
    let review = |has_alt: bool, request: Option<(&str, Value)>| {
        sitting(repo.write(".image-namer.toml", format!("alt = {has_alt}")), request.as_slice())
    };
    review(
        true,
        Some(("edit", json!([0, {"stem": "my-barn", "skip": false, "alt_texts": ["A careful description"]}]))),
    );
    review(false, Some(("edit", json!([0, {"stem": "our-barn", "skip": false}]))));
    review(false, Some(("apply", json!([{"stem": "our-barn", "skip": false}]))));
    assert_eq!(repo.path_of(&png(1)), "our-barn.png");
    assert!(review(true, None).contains("A careful description"));
}

struct Browser {
    _driver: Running,
    host: String,
    session: String,
}

impl Browser {
    fn start(repo: &Repo) -> Self {
        let mut driver = repo.command("chromedriver", &["--port=0"]).stdout(Stdio::piped()).spawn().unwrap();
        let port = announced(driver.stdout.take().unwrap(), "successfully on port ");
        let mut browser = Self {
            _driver: Running(driver),
            host: format!("127.0.0.1:{}", port.trim_end_matches('.')),
            session: String::new(),
        };
        let args = [
            "--headless",
            "--no-sandbox",
            "--disable-dev-shm-usage",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ];
        let created = browser.ask("", json!({"capabilities": {"alwaysMatch": {"goog:chromeOptions": {"args": args}}}}));
        browser.session = format!("/{}", created["sessionId"].as_str().unwrap());
        browser
    }

    fn ask(&self, route: &str, body: Value) -> Value {
        let start = format!("POST /session{}{route}", self.session);
        let (status, answer) = http(&self.host, &start, &format!("Host: {}\r\n", self.host), &body.to_string());
        assert_eq!(status, 200, "{answer}");
        serde_json::from_str::<Value>(&answer).unwrap()["value"].take()
    }

    /// Types `keys`, with `modifier` held if there is one.
    fn press(&self, modifier: &str, keys: &str) {
        let key = |kind: &str, key: char| json!({"type": kind, "value": key.to_string()});
        let typed = keys.chars().flat_map(|one| [key("keyDown", one), key("keyUp", one)]);
        let actions: Vec<Value> = modifier
            .chars()
            .map(|one| key("keyDown", one))
            .chain(typed)
            .chain(modifier.chars().map(|one| key("keyUp", one)))
            .collect();
        self.ask("/actions", json!({"actions": [{"type": "key", "id": "keys", "actions": actions}]}));
    }

    fn run(&self, script: &str) -> Value {
        self.ask("/execute/sync", json!({"script": script, "args": []}))
    }

    #[track_caller]
    fn awaits(&self, condition: &str) {
        let holds = |_| {
            std::thread::sleep(Duration::from_millis(50));
            self.run(&format!("return {condition}")) == true
        };
        assert!((0..400).any(holds), "{condition}");
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        http(&self.host, &format!("DELETE /session{}", self.session), &format!("Host: {}\r\n", self.host), "");
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_page_works_by_keyboard_and_closing_it_changes_nothing() {
    let repo = Repo::new();
    repo.stage_many(4)
        .stage("all.md", repo.read("all.md").replace("![](img/IMG_103", "\n![Overdue invoice list](img/IMG_103"));
    let (browser, before) = (Browser::start(&repo), repo.git(&["write-tree"]));
    let (mut review, host, path) = start(&repo);
    browser.ask("/url", json!({"url": format!("http://{host}{path}")}));
    browser.awaits("document.images[0].naturalWidth > 0");
    browser.ask("/url", json!({"url": "about:blank"}));
    assert_eq!((review.0.wait().unwrap().code(), repo.git(&["write-tree"])), (Some(2), before));

    let (mut review, host, path) = start(&repo);
    browser.ask("/url", json!({"url": format!("http://{host}{path}")}));
    browser.press(ALT, "z");
    browser.awaits("document.querySelector('dialog[open] img')?.naturalWidth > 0");
    browser.press("", "\u{e00c}");
    for (name, note) in
        [("image", "That cannot be the name"), ("Red Fox", "It will be red-fox"), ("red-fox", "will be numbered")]
    {
        browser.press(CONTROL, "a");
        browser.press("", name);
        browser.awaits(&format!("document.body.innerText.includes('{note}')"));
        browser.press(if name == "image" { CONTROL } else { "" }, ENTER);
    }
    browser.press(ALT, "s");
    browser.press("", &format!("{ENTER}{DOWN}"));
    browser.press(CONTROL, ENTER);
    assert!(review.0.wait().unwrap().success());
    let names = [100, 101, 102, 103].map(|seed| repo.path_of(&png(seed)));
    assert_eq!(
        names,
        ["red-fox", "red-fox-2", "IMG_102", "overdue-invoice-list"].map(|stem| format!("img/{stem}.png"))
    );
    repo.namer("check --offline").exits(0);
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn alt_text_is_typed_picked_turned_down_or_left_for_later() {
    let repo = Repo::new();
    repo.has_witness(|request| request.say("A fox in the snow.")).write(".image-namer.toml", "alt = true");
    for (seed, name) in ["elk", "fox", "owl", "yak"].into_iter().enumerate() {
        repo.stage(&format!("{name}.png"), png(seed as u64));
    }
    let browser = Browser::start(repo.stage("a.md", "![](elk.png) ![](fox.png) ![](owl.png \"An owl\") ![](yak.png)"));
    let (mut review, host, path) = start(&repo);
    browser.ask("/url", json!({"url": format!("http://{host}{path}")}));
    browser.press("", "7");
    browser.awaits("document.body.innerText.includes('That cannot be the alt text')");
    browser.press(CONTROL, ENTER);
    browser.press("", " [elks]");
    browser.awaits("document.body.innerText.includes('It will be: 7 (elks)')");
    browser.press("", &format!("{ENTER}{DOWN}{ENTER}"));
    browser.press(ALT, "s");
    browser.awaits("document.querySelector('#apply').textContent === 'Rename 0, describe 2'");
    browser.press(CONTROL, ENTER);
    assert!(review.0.wait().unwrap().success());
    assert_eq!(
        repo.read("a.md"),
        "![7 (elks)](elk.png) ![A fox in the snow.](fox.png) ![](owl.png \"An owl\") ![](yak.png)"
    );
    repo.namer("check").exits(0).says("no alt text for owl.png: a person turned it down");
}

/// The browser on the review of a staged page. Its images have a whole description, two words, and nothing.
fn backlog_in_browser() -> (Repo, Running, Browser) {
    let repo = Repo::new().with("LLM_PROVIDER", "builtin");
    let page = "![Overdue invoice list by customer](img/IMG_100.png)\n";
    repo.commit(".image-namer.toml", "ocr = false").stage_many(3).stage("all.md", page);
    repo.stage("b.md", "# Notes\n\nHarbour lights, they said, and so on.\n\n![](img/IMG_101.png)\n");
    let ((review, host, path), browser) = (start(&repo), Browser::start(&repo));
    browser.ask("/url", json!({"url": format!("http://{host}{path}")}));
    (repo, review, browser)
}

const SHOWN: &str =
    "[...document.querySelectorAll('article:not([hidden]) .old')].map((old) => old.textContent.slice(8, 11)).join()";

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn images_are_found_by_words_kind_and_certainty_and_edits_survive_a_reload() {
    let (repo, mut review, browser) = backlog_in_browser();
    browser.run("document.querySelector('#order').click()");
    browser.awaits(&format!("{SHOWN} === '101,100,102'"));
    browser.press(CONTROL, "a");
    browser.press("", browser.run("return document.querySelectorAll('.name > input')[1].value").as_str().unwrap());
    browser.awaits("document.querySelector('#tally').textContent === '2 clashing'");
    browser.run("document.querySelector('#tally button').click()");
    browser.awaits(&format!("{SHOWN} === '101,100'"));
    browser.press(CONTROL, "a");
    browser.press("", "my own name");
    browser.awaits("document.body.innerText.includes('It will be my-own-name')");
    browser.awaits("!dispatchEvent(new Event('beforeunload', {cancelable: true}))");

    browser.ask("/refresh", json!({}));
    browser.awaits(
        "document.body.innerText.includes('It will be my-own-name') && !document.querySelector('#restored').hidden",
    );
    browser.run("document.querySelector('#search').focus()");
    browser.press("", "OVERDUE");
    browser.awaits(&format!("{SHOWN} === '100'"));
    // What the filter hides is applied too.
    browser.press(CONTROL, ENTER);
    assert!(review.0.wait().unwrap().success());
    assert_eq!(repo.path_of(&png(101)), "img/my-own-name.png");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_page_fits_a_phone_and_follows_the_keyboards_layout() {
    let (_repo, _review, browser) = backlog_in_browser();
    let phone = json!({"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": true});
    browser.ask("/goog/cdp/execute", json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": phone}));
    browser.awaits("innerWidth === 390 && document.documentElement.scrollWidth <= 390");
    browser.awaits("document.querySelector('header').offsetHeight <= 130 && document.activeElement.offsetWidth >= 300");

    let is_taken = |key: &str| {
        let event = format!("new KeyboardEvent('keydown', {{bubbles: true, cancelable: true, {key}}})");
        browser.run(&format!("return !document.querySelector('.name > input').dispatchEvent({event})")) == true
    };
    // Safari's Enter after a composed word, Polish letters on a Mac and with AltGr, and the Y of a German keyboard.
    for typing in [
        "key: 'Enter', keyCode: 229",
        "key: 'ś', code: 'KeyS', altKey: true",
        "key: 's', code: 'KeyS', altKey: true, ctrlKey: true",
        "key: 'y', code: 'KeyZ', altKey: true",
    ] {
        assert!(!is_taken(typing), "{typing}");
    }
    assert!(is_taken("key: 'ы', code: 'KeyS', altKey: true") && is_taken("key: 'z', code: 'KeyY', altKey: true"));
    browser.awaits("document.querySelector('dialog').open && document.querySelector('[type=checkbox]').checked");
}
