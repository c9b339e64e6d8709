//! The steps of `action.yml`, run as a runner would, against a bare remote and a stand-in GitHub API.

mod surroundings;

use std::collections::HashMap;

use serde_json::{Value, json};
use yaml_rust2::YamlLoader;

use crate::support::Output;
use crate::support::server::{Response, Server};
use crate::*;

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

struct PullRequest {
    author: Repo,
    github: Server,
    branch: String,
    head_repository: &'static str,
}

struct Job {
    output: Output,
    summary: String,
    outputs: HashMap<String, String>,
}

impl PullRequest {
    /// A branch that adds the usual image, and a `main` that has moved on since it was made.
    fn open(branch: &str) -> Self {
        let author = Repo::new();
        author.at("origin").git(&["init", "-q", "--bare"]);
        author.git(&["remote", "add", "origin", "../origin"]);
        author.git(&["checkout", "-qb", branch]);
        author.stage_image().commit_staged();
        (0..3).for_each(|number| _ = author.commit("topic.md", number.to_string()));
        author.git(&["checkout", "-q", "main"]);
        (0..3).for_each(|number| _ = author.commit(&format!("IMG_9{number}.png"), png(90 + number)));
        author.git(&["push", "-q", "origin", "main", branch]);
        author.git(&["checkout", "-q", branch]);
        let github = Server::start();
        github.script(|_, _| Response::ok(json!([])));
        Self { author, github, branch: branch.to_owned(), head_repository: "acme/app" }
    }

    fn tip(&self) -> String {
        self.author.at("origin").git(&["rev-parse", &self.branch])
    }

    /// What actions/checkout leaves by default: the merge commit, detached, one commit deep.
    fn checkout(&self) -> Repo {
        self.author.git(&["pull", "-q", "--ff-only", "origin", &self.branch]);
        let tree = self.author.git(&["merge-tree", "--write-tree", "main", "HEAD"]);
        let merge = self.author.git(&["commit-tree", tree.trim(), "-p", "main", "-p", "HEAD", "-m", "merge"]);
        self.author.git(&["push", "-qf", "origin", &format!("{}:refs/pull/7/merge", merge.trim())]);
        let runner = self.author.at(&format!("runner-{}/checkout", fastrand::u32(..)));
        runner.git(&["init", "-q"]);
        runner.git(&["remote", "add", "origin", &format!("file://{}", self.author.at("origin").root.display())]);
        runner.git(&["fetch", "-q", "--depth=1", "origin", "refs/pull/7/merge"]);
        runner.git(&["checkout", "-q", "--detach", "FETCH_HEAD"]);
        runner
    }

    fn job(&self, inputs: &[(&str, &str)]) -> Job {
        self.job_in(&self.checkout(), inputs)
    }

    fn job_in(&self, runner: &Repo, inputs: &[(&str, &str)]) -> Job {
        let base = self.author.git(&["rev-parse", "main"]);
        let side = |name: &str| json!({"ref": if name == "head" { &self.branch } else { "main" }, "sha": base.trim(), "repo": {"full_name": if name == "head" { self.head_repository } else { "acme/app" }}});
        runner.write(
            "../event",
            json!({"pull_request": {"number": 7, "head": side("head"), "base": side("base")}}).to_string(),
        );
        let runner = on_a_runner(runner, &self.github);
        step(&runner, "binary", inputs).exits(0);
        let output = step(&runner, "run", inputs);
        let outputs = runner
            .read("../output")
            .lines()
            .map(|line| line.split_once('=').unwrap())
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .collect();
        assert_eq!(runner.git(&["-c", "safe.directory=*", "status", "--porcelain", "--", ":!.image_namer"]), "");
        Job { output, summary: std::fs::read_to_string(runner.root.join("../summary")).unwrap_or_default(), outputs }
    }
}

fn on_a_runner(repo: &Repo, github: &Server) -> Repo {
    let files = [
        ("GITHUB_EVENT_PATH", "event"),
        ("GITHUB_OUTPUT", "output"),
        ("GITHUB_STEP_SUMMARY", "summary"),
        ("GITHUB_PATH", "path"),
        ("RUNNER_TEMP", "."),
    ];
    let repo = files
        .iter()
        .fold(repo.clone(), |repo, (name, file)| repo.with(name, repo.root.with_file_name(file).to_str().unwrap()));
    let values = [
        ("GITHUB_ACTION_PATH", PROJECT),
        ("GITHUB_REPOSITORY", "acme/app"),
        ("GITHUB_API_URL", &github.url),
        ("GITHUB_SERVER_URL", &github.url),
        ("RUNNER_OS", "Linux"),
        ("RUNNER_ARCH", "X64"),
    ];
    values.iter().fold(repo, |repo, (name, value)| repo.with(name, value))
}

/// Runs the step with this id. Its script holds no expression; those in its environment are looked up.
fn step(runner: &Repo, id: &str, inputs: &[(&str, &str)]) -> Output {
    let action = YamlLoader::load_from_str(&std::fs::read_to_string(format!("{PROJECT}/action.yml")).unwrap())
        .unwrap()
        .remove(0);
    let step = action["runs"]["steps"].as_vec().unwrap().iter().find(|step| step["id"].as_str() == Some(id)).unwrap();
    let value = |expression: &str| match expression.trim_matches(['$', '{', '}', ' ']) {
        "github.action_repository" => "acme/image-namer",
        "inputs.token" => "test-token",
        base if base.starts_with("github.event.") => inputs[0].1,
        input => {
            let name = input.strip_prefix("inputs.").unwrap();
            inputs
                .iter()
                .find(|(given, _)| *given == name)
                .map(|(_, value)| *value)
                .or(action["inputs"][name]["default"].as_str())
                .unwrap_or_default()
        }
    };
    let runner = step["env"].as_hash().unwrap().iter().fold(runner.clone(), |runner, (name, expression)| {
        runner.with(name.as_str().unwrap(), value(expression.as_str().unwrap()))
    });
    assert!(!step["run"].as_str().unwrap().contains("${{"));
    runner.run("bash", &["--noprofile", "--norc", "-e", "-o", "pipefail", "-c", step["run"].as_str().unwrap()])
}

const FIX: [(&str, &str); 1] = [("mode", "fix")];

#[test]
fn check_annotates_sums_up_and_fails() {
    let pull = PullRequest::open("topic");
    let (before, job) = (pull.tip(), pull.job(&[]));
    job.output.exits(1).says("::error file=docs/img/IMG_0001.png,").says("image-namer sync --since main");
    assert!(job.summary.contains("| `docs/img/IMG_0001.png` |") && !job.summary.contains("IMG_9"), "{}", job.summary);
    let manifest: Value = serde_json::from_slice(&std::fs::read(&job.outputs["manifest"]).unwrap()).unwrap();
    assert_eq!(json!([job.outputs["renamed"], job.outputs["links"], manifest["dry_run"]]), json!(["1", "1", true]));
    assert!(pull.tip() == before && pull.github.requests().is_empty());
    pull.checkout().namer("check --since main").exits(2).says("git fetch --unshallow origin main");
}

#[test]
fn audit_annotates_what_the_branch_has_caused() {
    let pull = PullRequest::open("topic");
    pull.author.stage("spare, old.png", png(2)).commit("a.md", "\n![](docs/img/img_0001.png)\n");
    pull.author.git(&["push", "-q", "origin", "topic"]);
    let job = pull.job(&[("mode", "audit"), ("comment", "true")]);
    let output =
        job.output.exits(1).says("::error file=a.md,line=2,title=Dead link::docs/img/img_0001.png: the letter");
    assert!(!output.says("::warning file=spare%2C old.png,title=Unused image::").text.contains("IMG_9"));
    assert_eq!([&job.outputs["dead"], &job.outputs["unused"], &job.outputs["copies"]], ["1", "1", "0"]);
    assert!(job.summary.contains("| `a.md:2` | `docs/img/img_0001.png` |"), "{}", job.summary);
    assert_eq!(pull.github.requests().pop().unwrap().method, "POST");
    pull.job(&[("mode", "audit"), ("fail-on", "copies")]).output.exits(0).says("::warning file=a.md,line=2,");
    pull.job(&[("mode", "audit"), ("fail-on", "copies, unused")]).output.exits(1).says("::error file=spare");
    assert!(pull.author.model.chats().is_empty());
}

#[test]
fn fix_pushes_one_commit_and_a_rerun_none() {
    let pull = PullRequest::open("topic");
    let (before, job) = (pull.tip(), pull.job(&FIX));
    job.output.exits(0);
    let fixed = pull.tip();
    assert_eq!(
        [pull.author.at("origin").git(&["rev-parse", "topic^"]), format!("{}\n", job.outputs["commit"])],
        [before, fixed.clone()]
    );
    pull.job(&FIX).output.exits(0);
    pull.job(&[]).output.exits(0);
    pull.author.assert_renamed_in("HEAD");
    assert_eq!((pull.tip(), pull.author.model.chats().len()), (fixed, 1));
}

#[test]
fn fix_starts_over_on_a_branch_that_moved() {
    let pull = PullRequest::open("topic");
    let author = pull.author.clone();
    pull.author.model.on_chat(move |request, _| {
        author.commit("docs/late.md", PAGE).git(&["push", "-q", "origin", "topic"]);
        request.usual()
    });
    pull.job(&FIX).output.exits(0);
    pull.checkout();
    pull.author.assert_renamed_in("HEAD");
    assert_eq!((pull.author.read("docs/late.md"), pull.author.model.chats().len()), (pull.author.page_now(), 1));
}

#[test]
fn a_fork_and_a_refused_push_fall_back_to_check() {
    let pull = PullRequest { head_repository: "stranger/app", ..PullRequest::open("topic") };
    let before = pull.tip();
    pull.job(&FIX).output.exits(1).says("::warning").says("fork");
    let pull = PullRequest { head_repository: "acme/app", ..pull };
    pull.author
        .at("origin")
        .write("hooks/update", "#!/bin/sh\ntest $1 != refs/heads/topic")
        .run("chmod", &["+x", "hooks/update"]);
    let job = pull.job(&FIX);
    job.output.exits(1).says("::error file=");
    assert!(job.summary.contains("push was refused") && pull.tip() == before);
}

#[test]
fn one_comment_is_posted_and_then_updated_wherever_it_is() {
    let pull = PullRequest::open("topic");
    pull.job(&[("comment", "true")]).output.exits(1);
    let posted = pull.github.requests().pop().unwrap();
    assert_eq!(
        [&posted.method, &posted.path, &posted.headers["authorization"]],
        ["POST", "/repos/acme/app/issues/7/comments", "Bearer test-token"]
    );
    let next = format!("Link: <{}/second>; rel=\"next\"\r\n", pull.github.url);
    pull.github.script(move |request, _| match request.path.as_str() {
        "/second" => Response::ok(json!([{"id": 42, "body": posted.body["body"], "user": {"type": "Bot"}}])),
        _ => Response::new(200, &next, json!([{"id": 1, "body": posted.body["body"], "user": {"type": "User"}}])),
    });
    pull.author.stage_many(1200).commit_staged().git(&["push", "-q", "origin", "topic"]);
    pull.job(&[("comment", "true")]).output.exits(1);
    let updated = pull.github.requests().pop().unwrap();
    assert_eq!([&updated.method, &updated.path], ["PATCH", "/repos/acme/app/issues/comments/42"]);
    assert!(updated.body["body"].as_str().is_some_and(|body| body.len() <= 65_536 && body.contains("more.")));
}

#[test]
fn hostile_names_stay_text() {
    let pull = PullRequest::open("x$(touch${IFS}$HOME/owned)`id`;'\"");
    pull.author
        .commit("a\n::stop-commands::x ##[group]`|<b>@all,%0A/IMG_2.png", png(2))
        .git(&["push", "-q", "origin", "HEAD"]);
    let job = pull.job(&[("model", "m'; touch $HOME/owned #")]);
    let text = job.output.exits(1).says("file=a%0A%3A%3Astop-commands").says("%2C%250A/IMG_2.png,title").text;
    assert!(
        text.lines()
            .all(|line| !line.contains("##[") && (!line.trim().starts_with("::") || line.starts_with("::error file="))),
        "{text}"
    );
    assert!(
        job.summary.contains("| `` a\\n::stop-commands::x ## [group]`\\|<b>@all,%0A/IMG_2.png `` |"),
        "{}",
        job.summary
    );
    pull.job(&FIX).output.exits(0).says("2 renamed");
    assert!(!pull.author.home.path().join("owned").exists());
}

#[test]
fn a_link_that_goes_stale_in_the_merge_is_reported_and_then_mended() {
    let request = PullRequest::open("topic");
    let author = &request.author;
    author.git(&["rm", "-rq", "docs"]);
    author.git(&["commit", "-qm", "no image"]);
    author.git(&["merge", "-q", "--no-edit", "main"]);
    author.git(&["mv", "IMG_90.png", "red-fox.png"]);
    author.commit_staged().git(&["checkout", "-q", "main"]);
    author.commit("new.md", "![](IMG_90.png)\n").git(&["push", "-q", "origin", "main", "topic"]);
    author.git(&["checkout", "-q", "topic"]);
    for mode in ["check", "fix"] {
        let job = request.job(&[("mode", mode)]);
        job.output.exits(1).says("::error file=new.md,line=1,title=Stale link::");
        assert!(
            job.summary.contains("1 stale link to mend") && job.summary.contains("Merge `main`"),
            "{}",
            job.summary
        );
    }
    author.git(&["merge", "-q", "--no-edit", "main"]);
    author.git(&["push", "-q", "origin", "topic"]);
    assert!(request.job(&[("mode", "fix")]).summary.contains("Mended 1 stale link"));
    assert_eq!(author.at("origin").blob("topic:new.md"), b"![](red-fox.png)\n");
}

/// Runs `action` on a default checkout, for another event than a pull request.
fn on_event(pull: &PullRequest, event: &Value) -> Output {
    on_a_runner(pull.checkout().write("../event", event.to_string()), &pull.github).namer("action")
}

#[test]
fn a_merge_queue_and_a_push_need_no_input() {
    let pull = PullRequest::open("topic");
    let (main, zeros) = (pull.author.git(&["rev-parse", "main"]), "0".repeat(40));
    let push = |before: &str, branch: &str| json!({"before": before, "ref": format!("refs/heads/{branch}"), "repository": {"default_branch": "main"}});
    for event in [
        json!({"merge_group": {"base_sha": main.trim()}}),
        push(main.trim(), "main"),
        push(&zeros, "topic"),
        push(&"f".repeat(40), "topic"),
    ] {
        on_event(&pull, &event).exits(1).says("1 to rename");
    }
    on_event(&pull, &push(&zeros, "main")).exits(1).says("4 to rename").says("sync --all");
    on_event(&pull, &json!({})).exits(2).says("set the input `since`");
}

#[test]
fn a_rename_inside_the_pull_request_is_a_persons_choice() {
    let pull = PullRequest::open("topic");
    pull.author.git(&["merge", "-q", "--no-edit", "main"]);
    pull.author.git(&["mv", OLD, "docs/img/billing.png"]);
    pull.author.commit(GUIDE, pull.author.page_now()).commit("later.md", "").git(&["push", "-q", "origin", "topic"]);
    let before = pull.tip();
    for mode in ["check", "fix"] {
        pull.job(&[("mode", mode)]).output.exits(0).says("renamed on purpose");
    }
    assert_eq!(pull.tip(), before);
}

#[test]
fn what_has_changed_is_known_without_the_binary() {
    let pull = PullRequest::open("topic");
    let look = |base: &str| {
        let runner = on_a_runner(&pull.checkout(), &pull.github);
        step(&runner, "look", &[("base", base.trim())]).exits(0);
        runner.read("../output")
    };
    let main = pull.author.git(&["rev-parse", "main"]);
    assert_eq!(look(&main), "images=true\nlinks=true\n");
    pull.author.git(&["rm", "-q", OLD]);
    pull.author.commit_staged().git(&["push", "-q", "origin", "topic"]);
    assert_eq!(look(&main), "images=false\nlinks=true\n");
    pull.author.commit(GUIDE, "Words alone.\n").git(&["push", "-q", "origin", "topic"]);
    assert_eq!([look(&main), look(&"0".repeat(40))], ["images=false\nlinks=false\n", "images=true\nlinks=true\n"]);

    let bare = on_a_runner(&pull.checkout(), &pull.github).with("PATH", "/usr/bin:/bin");
    step(&bare, "run", &[]).exits(0).says("No image and no link");
    assert!(bare.read("../output").starts_with("renamed=0\n"));
    serde_json::from_str::<image_namer::manifest::Manifest>(&bare.read("../image-namer-nothing.json")).unwrap();
}

#[test]
fn a_failure_to_install_tesseract_is_only_a_warning() {
    let repo = Repo::new();
    let script = format!("PATH=; . '{PROJECT}/action/look.sh' tesseract");
    repo.with("RUNNER_OS", "Linux").run("bash", &["-c", &script]).exits(0).says("::warning::Tesseract");
}

#[test]
fn the_filter_of_git_lfs_gets_the_token() {
    let pull = PullRequest::open("topic");
    let pointer = format!("version https://git-lfs.github.com/spec/v1\noid sha256:{}\nsize 9\n", "a".repeat(64));
    pull.author
        .commit(".gitattributes", "*.png filter=lfs\n")
        .commit(OLD, pointer)
        .git(&["push", "-q", "origin", "topic"]);
    let runner = pull.checkout();
    runner.git(&["config", "filter.lfs.smudge", "git config --get-regexp extraheader > ../seen; cat"]);
    on_a_runner(runner.write("../event", "{}"), &pull.github)
        .with("GITHUB_TOKEN", "token")
        .namer("action --since main");
    assert!(runner.read("../seen").contains("AUTHORIZATION: basic"));
}
