use csp::instances::{JobShop, Operation};

use super::{assert_warns, refuses};
use crate::text;

const CLEAN: &str = "2 3\n0 3 1 2 2 7\n1 4 2 6 0 1\n";
const TAILLARD: &str = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
    2 3 12345 67890 17 12\nTimes\n3 2 7\n4 6 1\nMachines\n1 2 3\n2 3 1\n";

#[test]
fn every_format_gives_the_same_shop() {
    let clean = JobShop::parse(CLEAN).unwrap();
    assert_eq!((clean.jobs.len(), clean.machines, clean.horizon()), (2, 3, 23));
    assert_eq!(clean.jobs[1][1], Operation { machine: 2, duration: 6 });
    for form in [
        &format!("instance a\n+++++\nA title\n{CLEAN}+++++\n+++ EOF +++"),
        &format!("2 jobs on 3 machines\n{CLEAN}"),
        TAILLARD,
        "2 3\n3 2 7\n4 6 1\n1 2 3\n2 3 1",
        "2 3\nTimes:\n3 2 7\n4 6 1\nMachines:\n0 1 2\n1 2 0",
        "2 3\nmachine time\n0 3 1 2 2 7 -1 -1\n1 4 2 6 0 1 -1 -1",
    ] {
        assert_eq!(JobShop::parse(form).as_ref(), Ok(&clean), "{form}");
    }
    let mut warnings = Vec::new();
    assert_eq!(JobShop::read("2 3\n1 3 2 2 3 7\n2 4 3 6 1 1", None, &mut warnings), Ok(clean));
    assert_warns(&warnings, 1, "from 1");
}

#[test]
fn jobs_may_differ_in_length() {
    let lengths = |shop: JobShop| shop.jobs.iter().map(Vec::len).collect::<Vec<_>>();
    assert_eq!(JobShop::parse("3 2\n0 3\n1 4 0 1 1 2\n1 5").map(lengths), Ok(vec![1, 3, 1]));
    let mut warnings = Vec::new();
    assert_eq!(JobShop::read("2 2\n0 3 1 2\n1 4\n", None, &mut warnings).map(lengths), Ok(vec![2, 1]));
    assert_warns(&warnings, 3, "cut short");
}

#[test]
fn one_of_several_instances_must_be_chosen() {
    let (collection, numbered) = (text("jobshop/collection.txt"), format!("title\n1 1\n0 5\n{TAILLARD}"));
    let jobs = |text, choice| JobShop::read(text, Some(choice), &mut Vec::new()).map(|shop| shop.jobs.len());
    assert_eq!([jobs(&collection, "repairs"), jobs(&collection, "2"), jobs(&numbered, "2")], [Ok(5), Ok(8), Ok(2)]);
    assert!(jobs(&collection, "3").unwrap_err().cause.contains("there are: repairs, factory"));
    refuses(JobShop::parse, &[(&collection, 17, "--instance from: repairs, factory"), (&numbered, 5, "from: 1, 2")]);
}

#[test]
fn faults_are_named() {
    refuses(
        JobShop::parse,
        &[
            ("", 1, "empty"),
            ("99999999999999999999 2", 1, "number of jobs"),
            ("100000 10000\n", 1, "ends before job 1"),
            ("1 2\r\n\r\n0 3 2 4", 3, "from 0 to 1, not `2`"),
            ("1 1\n0 -3", 2, "duration"),
            ("1 1\n0 3 0", 2, "ends before the duration of step 2"),
            ("1 1\n0 3\n0 4", 3, "after the 1 jobs"),
            ("2 1\n0 3\n+++", 3, "ends before job 2"),
            ("2 2\n0 3 1 2\n1 4", 3, "cut short"),
            ("2 4\n1 1 2 3\n1 1 1 2\n", 1, "flexible"),
            ("Times\n1 1\n0 4\nMachines\n1 2\n2 1", 1, "before `Times`"),
            ("2 1 9 9 9\nprocessing times :\n3 4", 2, "flow shops"),
            (&TAILLARD.replace("4 6 1\n", ""), 5, "`Machines`"),
            (&TAILLARD.replace("2 3 1\n", "2 4 1\n"), 8, "`4`"),
        ],
    );
}
