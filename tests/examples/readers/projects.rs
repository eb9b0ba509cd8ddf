use csp::instances::Project;

use super::refuses;
use crate::text;

#[test]
fn psplib() {
    let file = text("rcpsp/renovation.sm");
    let project = Project::parse(&file).unwrap();
    assert_eq!((project.durations.len(), project.precedences.len(), project.horizon()), (16, 23, 75));
    assert_eq!((project.demands[0][2], project.capacities), (4, vec![8, 7, 9]));
    let fifth = |row: &str| file.replace("   5        1          1          16", row);
    refuses(
        Project::parse,
        &[
            (&fifth("5 1 1 17"), 16, "from 1 to 16"),
            (&fifth("5 3 1 16"), 16, "modes"),
            (&fifth("5 1 2 16"), 16, "successor 2"),
            (&fifth("6 1 1 16"), 16, "must be 5"),
            (&fifth("5 1 1 5"), 16, "job 5 back to itself"),
            (&file.replace(":  0   N", ": 2 N"), 7, "not renewable"),
            (&file.replace("jobs (incl", "work (incl"), 10, "`jobs : N`"),
        ],
    );
}

#[test]
fn patterson() {
    let (file, project) = (text("rcpsp/renovation.rcp"), Project::parse(&text("rcpsp/renovation.sm")).unwrap());
    for form in [&file, &file.replace(" 4 2 3 4 5\n", " 4 2 3\n 4 5\n"), &format!("A title\n{file}")] {
        assert_eq!(Project::parse(form).as_ref(), Ok(&project), "{form}");
    }
    assert_eq!(Project::parse("2 0\n3 1 2\n4 0").unwrap().precedences, [(0, 1)]);
    refuses(
        Project::parse,
        &[
            ("2 1\n5 6\n3 1 1 2\n4 1 0", 2, "after the 1 capacities"),
            ("2 1\n5\n3 1 1 3\n4 1 0", 3, "from 1 to 2"),
            ("2 1\n5\n3 1 0 2\n4 1 0", 3, "after the 0 successors"),
            ("2 1\n5\n3 1 2 2\n1 1 0", 4, "after the 2 successors"),
            ("2 1\n5\n3 1 1 2\n4 1 1 2", 4, "job 2 back to itself"),
            ("1 1\n5\n3 1 0\n4 1 0", 4, "after the 1 jobs"),
        ],
    );
}
