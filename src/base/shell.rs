//! Commands that people are told to run.

use super::paths;

/// A call of this program with these `arguments`, quoted so that it can be pasted into a shell.
pub(crate) fn command(arguments: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let is_plain = |sign: char| sign.is_alphanumeric() || "._/-=:@+,".contains(sign) || (cfg!(windows) && sign == '\\');
    let mut command = "image-namer".to_owned();
    for argument in arguments {
        let word = paths::printable(argument.as_ref());
        if !word.is_empty() && word.chars().all(is_plain) {
            command += &format!(" {word}");
        } else {
            command += &format!(" '{}'", word.replace('\'', r"'\''"));
        }
    }
    command
}
