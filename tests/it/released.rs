//! Programs and files of the first release, with what it printed for them.

use crate::support::{repository, succeed, succeed_with};
use desloc::Options;

fn stored(name: &str) -> String {
    std::fs::read_to_string(repository("tests/released").join(name)).unwrap()
}

#[test]
fn its_programs_print_the_same() {
    for name in ["small_factory", "transfer_line", "crossing", "settling"] {
        assert_eq!(
            succeed(&stored(&format!("{name}.des"))).output(),
            stored(&format!("{name}.out"))
        );
    }
}

#[test]
fn its_json_opens_whole() {
    let checks = r#"
import "sup.json" as OldSup
import "loc.json" as OldLoc
assert equivalent(OldSup.liveness, Sup.liveness) and equivalent(OldSup.safety, Sup.safety)
assert equivalent(Sup.plant || OldLoc, Sup)
"#;
    let options = Options::default()
        .file("sup.json", stored("sup.json"))
        .file("loc.json", stored("loc.json"));
    succeed_with(&(stored("small_factory.des") + checks), &options);
}
