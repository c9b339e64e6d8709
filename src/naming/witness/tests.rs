use super::*;

/// The words that are left of the first answer, where the page and Tesseract have these words.
fn admitted(answers: &[&str], page: &str, picture: &str) -> String {
    let has = |text: &str, word: &str| text.split(' ').any(|known| known == word);
    let support = |word: &str| match (has(page, word), has(picture, word)) {
        (true, _) => Support::Passage,
        (_, true) => Support::Elsewhere,
        _ => Support::Nobody,
    };
    words::split(&admissible::filter(answers, support)[0]).join(" ")
}

#[test]
fn no_person_gets_in_whoever_else_has_the_name() {
    for person in [
        "John Smith",
        "john smith",
        "JOHN SMITH",
        "Mark Brown",
        "Rose Hill's",
        "Dr. Green",
        "Maria de la Cruz",
        "Baker, John",
        "President Bush",
        "Jordan van Dyke",
        "Ludwig van der Berg",
        "Ludwig Van Der Berg",
        "Priya Raman",
    ] {
        let lower = words::split(&person.replace("'s", "")).join(" ");
        for (page, picture) in [("", ""), ("", &*lower), (&*lower, &*lower)] {
            let left = admitted(&[&format!("{person} profile")], page, picture);
            assert_eq!(left, "profile", "{person}, {page}, {picture}");
        }
    }
}

#[test]
fn a_name_that_no_list_has_needs_the_author() {
    for person in ["Priya Raman", "Xiulan Brown", "Oluwaseun", "yourname", "jsmith42", "wei.zhang", "WEI ZHANG"] {
        let lower = words::split(person).join(" ");
        for picture in ["", &lower] {
            assert_eq!(admitted(&[&format!("Form with {person}")], "", picture), "form with", "{person}, {picture}");
        }
    }
    assert_eq!(admitted(&["Basic Michelson Laser"], "michelson", ""), "basic michelson laser");
}

#[test]
fn a_name_in_one_answer_is_one_in_all() {
    assert_eq!(admitted(&["bill gates, gates, portrait", "Bill Gates."], "", ""), "portrait");
}

#[test]
fn everyday_words_get_in_however_they_are_written() {
    for answer in ["Pretzels on cooling rack", "Red Fox In Snow", "BROWN RICE", "Recycle Bin Icon", "a rose in a vase"]
    {
        assert_eq!(admitted(&[answer], "", ""), answer.to_lowercase());
    }
    assert_eq!(admitted(&["The 24-bit ADC HX711"], "", "24 adc hx711"), "the 24 bit adc hx711");
    assert_eq!(admitted(&["Rose Garden", "A red rose."], "", ""), "rose garden");
}

#[test]
fn an_answer_that_says_nothing_of_the_picture_does_not_count() {
    let mut testimony = Testimony::default();
    for answer in [
        "",
        " 1, 2, 3.",
        "There is no title visible.",
        "I can't tell.",
        "Sorry!",
        "Unable to process the image.",
        "The image does not have a title.",
        "<end_of_utterance>",
    ] {
        testimony.add("title", answer, false);
    }
    assert!(testimony.is_empty());
    testimony.add("title", &"é".repeat(9999), false);
    testimony.add("title", " A snow tun", true);
    assert_eq!(testimony.answers().collect::<Vec<_>>(), ["A snow"]);
}
