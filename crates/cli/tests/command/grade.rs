//! `switchback grade`, on the stored hand-in and on edited ones.

use crate::{json, refusal, text};

const COURSE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/stored/v1/exercises");
const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/stored/v1/progress.txt");
const EDITED: &str = "switchback-progress 1\nname\t=1+1, \"x\"\nanswer\tkinds#project\t0\t1\tright\t-1, 0\n\
                      answer\tkinds#origin\t0\t2\twrong\t2\nanswer\tgone#a\t0\t3\tright\t@1\nend\n";

#[test]
fn answers_are_checked_again_and_a_bad_file_holds_up_no_other() {
    let csv = text(&["grade", STORED, "-", "missing.txt", "--lectures", COURSE], EDITED);
    let rows: Vec<&str> = csv.lines().collect();
    assert!(rows[0].starts_with("file,name,right,of,note,kinds#project,kinds#gradient,"));
    assert!(rows[1].ends_with(",Student 1,3,6,,1,0,1,,,1"), "{csv}");
    assert!(
        rows[2].starts_with("'-,\"'=1+1, \"\"x\"\"\",1,6,") && rows[2].ends_with(",0,,,1,,"),
        "{csv}"
    );
    assert!(rows[2].contains("no question") && rows[2].contains("Recorded as right"));
    assert!(rows[3].starts_with("missing.txt,,,6,"));
}

#[test]
fn answers_that_look_like_formulas_stay_text() {
    let csv = text(&["grade", "-", "--answers", "--lectures", COURSE], EDITED);
    assert!(csv.contains(",wrong,\"'-1, 0\"\n") && csv.contains(",unknown,'@1\n"), "{csv}");
    let report = json(&["grade", "-", "--lectures", COURSE], EDITED);
    assert_eq!(report["hand_ins"][0]["answers"][0]["answer"], "-1, 0");
    assert!(
        refusal(&["grade", "-", "--lectures", COURSE], "switchback-progress 2\n").contains("newer")
    );
}
