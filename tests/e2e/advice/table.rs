//! Tables of advice. Empty lines separate the rows. Each line of a row is a keyword and, except for `hint` and `says`, shell code.
//!
//! | Keyword | Meaning |
//! |---|---|
//! | `needs` | The row is skipped where this fails. |
//! | `given` | Sets up the trouble. |
//! | `run` | Provokes the advice, and later lines can repeat it with `again [FLAGS]`. A recipe of the manual may have none. |
//! | `hint` | Text that `run` has to print. |
//! | `do` | One way to follow it, in a repository of its own. `` `PART` `` is the printed command with that part in it. |
//! | `then` | The result of each `do` since the last `then`. Without one, `run` has to succeed now, and to name the picture. |
//! | `says` | Text that `do` and `then` have to print. |
//!
//! In a printed command, the placeholders `PATH` and `RUN` are filled from `$path` and `$run`. Exported variables and the working
//! directory last from `given` to the end, and `~` holds the [stand-ins](super::stand_ins).

use rayon::prelude::*;

use super::*;

/// What the rows can call. Pictures go by their seeds, 1 to 4.
const FUNCTIONS: &str = r#"
pic() { mkdir -p "$(dirname "$2")"; cp "$HOME/$1.png" "$2"; }
put() { mkdir -p "$(dirname "$1")"; printf '%b\n' "$2" > "$1"; }
edit() { sed "$2" "$1" > "$HOME/edited"; cat "$HOME/edited" > "$1"; }
setting() { printf '%s\n' "$@" > .image-namer.toml; }
save() { git add -A; git commit -q --allow-empty -m work; }
usual() { pic 1 img/IMG_1.png; put a.md '![Overdue invoice list](img/IMG_1.png)'; git add -A; }
undescribed() { echo '![](IMG_1.png)' > a.md; git add a.md; }
four_images() { for n in 2 3 4; do pic $n IMG_$n.png; done; git add -A; }
conflict() { git checkout -qb theirs; eval "$1"; save; git checkout -q main; eval "$2"; save; fails git merge theirs; }
run_id() { image-namer runs | sed -n "$1s/ .*//p"; }

fails() { if "$@"; then return 1; fi; }
has() { grep -qF -- "$2" "$1"; }
printed() { has "$HOME/printed" "$1"; }
at() { cmp "$HOME/$1.png" "$2"; }
shows() { at 1 "$2"; has "$1" "${2##*/}"; image-namer audit; }
linked() { sed -n 's/.*](\(.*\))$/\1/p' a.md; }
named() { test ! -e IMG_1.png && test -f "$(linked)"; }
named_as() { named && test "$(linked)" = "$1"; }
named_as_usual() { shows a.md img/overdue-invoice-list.png; }
as_before() { shows a.md img/IMG_1.png; }
no_warning() { image-namer sync > "$HOME/printed" 2>&1; fails printed warning; }
healthy() { image-namer doctor > "$HOME/findings"; grep "^ok  *$1" "$HOME/findings"; }
"#;

/// Follows each row in a repository that has no picture yet, and needs no model.
pub(super) fn follow_all(table: &str) {
    follow_all_in(without_model, table);
}

/// Follows each row in a repository where `IMG_1.png` and its page `a.md` are staged.
pub(super) fn follow_all_after_paste(table: &str) {
    let pasted = || {
        let repo = stand_ins::surround(&Repo::new());
        repo.stage("IMG_1.png", png(1)).stage("a.md", "![Overdue invoice list](IMG_1.png)\n");
        repo
    };
    follow_all_in(pasted, table);
}

pub(super) fn follow_all_in(new_repo: fn() -> Repo, table: &str) {
    let mut rows: Vec<Row> = table.trim().split("\n\n").map(Row::read).collect();
    rows.retain(|row| {
        let unmet = row.all("needs").find(|need| new_repo().shell(need).code != 0);
        unmet.inspect(|need| skipped(&format!("`{need}` fails on this machine"))).is_none()
    });
    let ways: Vec<_> = rows.iter().flat_map(|row| row.remedies().map(move |way| (row, way))).collect();
    let failure = |(row, (remedy, result)): &(&Row, (&str, &str))| {
        let problem = row.follow(&new_repo(), remedy, result).err()?;
        Some(format!("in the row\n{}\nwith the remedy\n        {remedy}\n{problem}", row.text))
    };
    let failures: Vec<String> = ways.par_iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

struct Row<'a> {
    text: &'a str,
    /// The keyword and the rest of each.
    lines: Vec<(&'a str, &'a str)>,
}

impl<'a> Row<'a> {
    fn read(text: &'a str) -> Self {
        let lines = text.lines().map(|line| line.trim().split_once(' ').unwrap());
        let row = Self { text, lines: lines.map(|(keyword, rest)| (keyword, rest.trim())).collect() };
        let keywords = ["needs", "given", "run", "hint", "do", "then", "says"];
        let is_known = row.lines.iter().all(|line| keywords.contains(&line.0));
        let has_hint_for_run = (row.all("run").count() == 1) == (row.all("hint").count() > 0);
        assert!(is_known && has_hint_for_run && row.all("do").count() > 0, "this is no row:\n{text}");
        row
    }

    fn all(&self, keyword: &str) -> impl Iterator<Item = &'a str> {
        self.lines.iter().filter(move |line| line.0 == keyword).map(|line| line.1)
    }

    /// Each `do` with its `then`.
    fn remedies(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let result = |position: usize| {
            self.lines[position..].iter().find(|line| line.0 == "then").map_or("again; named", |line| line.1)
        };
        let remedies = self.lines.iter().enumerate().filter(|(_, line)| line.0 == "do");
        remedies.map(move |(position, line)| (line.1, result(position)))
    }

    fn follow(&self, repo: &Repo, remedy: &str, result: &str) -> Result<(), String> {
        let (home, run) = (repo.at(""), self.all("run").next().unwrap_or("false"));
        (1..=4).for_each(|seed| _ = home.write(&format!("{seed}.png"), png(seed)));
        home.write("state", "");
        let flags = if run.contains("${1") || run.contains("$@") { "" } else { " \"$@\"" };
        let start = format!("{FUNCTIONS}again() {{ {run}{flags}; }}\n. ~/state\nset -e\n");
        let passes = |keyword: &str, code: &str| {
            let output = repo.shell(&format!("{start}{code}\n{{ export -p; echo \"cd '$PWD'\"; }} > ~/state"));
            if output.code == 0 { Ok(output.text) } else { Err(format!("`{keyword}` has failed:\n{}", output.text)) }
        };
        passes("given", &self.all("given").collect::<Vec<_>>().join("\n"))?;
        let said = repo.shell(&format!("{start}again"));
        if let Some(hint) = self.all("hint").find(|hint| !said.text.contains(hint)) {
            return Err(format!("there is no {hint:?} in:\n{}", said.text));
        }
        let printed = |part: &str| said.advised(part).replace(" PATH", " \"$path\"").replace(" RUN", " \"$run\"");
        let pieces = remedy.split('`').enumerate();
        let code: String = pieces.map(|(at, piece)| if at % 2 == 1 { printed(piece) } else { piece.into() }).collect();
        let done = passes("do", &code)?;
        home.write("printed", &done);
        let all = passes("then", result).map(|text| done.clone() + &text).map_err(|problem| done + &problem)?;
        match self.all("says").find(|phrase| !all.contains(phrase)) {
            Some(phrase) => Err(format!("there is no {phrase:?} in:\n{all}")),
            None => Ok(()),
        }
    }
}
