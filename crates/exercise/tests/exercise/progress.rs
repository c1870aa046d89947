//! The stored and exported record.

use switchback_exercise::Exercise;
use switchback_exercise::progress::{Attempt, Progress};

const STORED: &str = include_str!("../../../../tests/stored/v1/progress.txt");

#[test]
fn the_stored_sample_opens_whatever_editor_saved_it() {
    let (progress, damage) = Progress::read(STORED).unwrap();
    assert_eq!((progress.name.as_str(), progress.attempts.len(), damage), ("Student 1", 5, None));
    assert!(progress.is_solved("kinds#project") && !progress.is_solved("kinds#gradient"));
    assert_eq!(progress.text(), STORED);
    assert_eq!(
        Progress::read(&format!("\u{feff}{}", STORED.replace('\n', "\r\n"))).unwrap().0,
        progress
    );
}

/// A hand-in holds only the seed. SplitMix64 from 1 begins 0.5666, 0.7458.
#[test]
fn a_seed_keeps_its_numbers() {
    let exercise = Exercise::read("vary a = 0..99\nvary b = 0..99\nanswer a").unwrap();
    assert_eq!(exercise.pose(1).unwrap().numbers(), "a = 56, b = 74");
}

#[test]
fn any_answer_survives_and_merging_loses_nothing() {
    let answer = "a\tb\r\nend\n\\n \\\\t\\".to_owned();
    let attempt = Attempt { time: 1, exercise: "a#b".into(), seed: 2, right: false, answer };
    let mut mine = Progress { name: "<b>\n".into(), attempts: [attempt].into() };
    assert_eq!(Progress::read(&mine.text()).unwrap(), (mine.clone(), None));
    for _ in 0..2 {
        mine.merge(Progress::read(STORED).unwrap().0);
        assert_eq!((mine.name.as_str(), mine.attempts.len()), ("<b>\n", 6));
    }
}

#[test]
fn a_cut_file_says_so_and_gives_only_whole_answers() {
    let whole = Progress::read(STORED).unwrap().0;
    for end in (22..STORED.len() - 1).filter(|&end| STORED.is_char_boundary(end)) {
        let (part, damage) = Progress::read(&STORED[..end]).unwrap();
        assert!(damage.is_some() && part.attempts.is_subset(&whole.attempts));
    }
    assert!(Progress::read("switchback-progress 2\n").unwrap_err().contains("newer"));
    assert!(Progress::read("minimize x").is_err());
}
