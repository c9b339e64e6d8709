//! `--interactive` and `--report`.

use crate::support::{BINARY, Output};
use crate::*;

fn review(repo: &Repo, answers: &str) -> Output {
    let typed = std::fs::File::open(repo.write("../answers", answers).root.join("../answers")).unwrap();
    Output::of(repo.command(BINARY, &["sync", "--interactive"]).stdin(typed))
}

#[test]
fn choices_are_applied_and_remembered() {
    let repo = Repo::new();
    repo.always_names(STEM);
    review(repo.stage_many(4), "e\nMy own name\n").exits(2).says("nothing was renamed");
    assert_eq!(repo.path_of(&png(100)), "img/IMG_100.png");
    review(&repo, "what\n\ns\nq\n").exits(0);
    let expected = ["my-own-name", STEM, "IMG_102", "IMG_103"].map(|stem| format!("img/{stem}.png"));
    assert_eq!([100, 101, 102, 103].map(|seed| repo.path_of(&png(seed))), expected);
    repo.namer("sync").exits(0).says("1 renamed").says("settled this name");
}

#[test]
fn only_the_key_for_it_turns_a_name_down_for_good() {
    let repo = Repo::new();
    review(repo.stage_many(3), "n\nx\nno\nS\n").exits(0).says("Type one of the letters");
    repo.namer("sync").exits(0).says("2 renamed").says("1 kept");
    assert_eq!(repo.path_of(&png(102)), "img/IMG_102.png");
}

#[cfg(unix)]
#[test]
fn a_name_is_edited_with_the_usual_line_keys() {
    use std::fs::File;
    use std::io::{Read, Write};

    use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

    let repo = Repo::new().with("TERM", "xterm");
    repo.stage_many(3).always_names("red-fox");
    let ours = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&ours).and(unlockpt(&ours)).unwrap();
    let name = ptsname(&ours, Vec::new()).unwrap().into_string().unwrap();
    let theirs = || File::options().read(true).write(true).open(&name).unwrap();
    let mut child =
        repo.command(BINARY, &["sync", "-i"]).stdin(theirs()).stdout(theirs()).stderr(theirs()).spawn().unwrap();
    let mut terminal = File::from(ours);
    // Ctrl-U clears the line, Ctrl-A goes to its start, Ctrl-E to its end, Ctrl-W deletes a word and Ctrl-D backs out.
    for keys in ["\x15team form\r", "\x15grey owl\x01old \x05 x\x17asleep\r", "\x15\x04", "\x15my own\r"] {
        for (prompt, typed) in [("asking: ", "e\n"), ("New name: ", keys)] {
            let mut shown: Vec<u8> = Vec::new();
            while !shown.ends_with(prompt.as_bytes()) {
                let mut byte = [0];
                terminal.read_exact(&mut byte).unwrap();
                shown.extend(byte);
            }
            terminal.write_all(typed.as_bytes()).unwrap();
        }
    }
    assert!(child.wait().unwrap().success());
    let expected = ["team-form", "old-grey-owl-asleep", "my-own"].map(|stem| format!("img/{stem}.png"));
    assert_eq!([100, 101, 102].map(|seed| repo.path_of(&png(seed))), expected);
}

#[test]
fn the_report_stands_alone_escapes_everything_and_puts_holds_first() {
    let repo = Repo::staged();
    repo.stage("a&b'.png", png(2)).stage("IMG_3.png", png(3));
    repo.model.on_chat(|request, _| {
        if request.body.to_string().contains("IMG_3") {
            request.say("<script>alert(1)</script>")
        } else {
            request.usual()
        }
    });
    repo.namer("sync -n --report report.html").exits(1);
    let html = repo.read("report.html");
    assert!(html.find("a&amp;b&#x27;.png").unwrap() < html.find("IMG_0001.png").unwrap());
    assert!(html.contains("&lt;script&gt;") && !html.contains("<script") && !html.contains("src=\"http"));
    assert!(
        html.matches("data:image/jpeg").count() == 3
            && html.contains("docs/guide.md:3")
            && html.contains("gemma3:27b answered")
    );

    // The report's own mentions hold nothing, and no other file is taken for one.
    repo.namer("sync --report docs/guide.md").exits(2).says("is not a report");
    repo.namer("sync --report report.html").says("1 renamed, 1 link");
}
