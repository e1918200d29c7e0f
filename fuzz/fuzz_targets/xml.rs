#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    desloc::evaluate(
        "import \"f.xml\" as M",
        &desloc::Options::default().file("f.xml", bytes).check_only(),
    );
});
