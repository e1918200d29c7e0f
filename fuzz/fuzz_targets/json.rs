#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    desloc::evaluate(
        "import \"f.json\" as M",
        &desloc::Options::default()
            .file("f.json", bytes)
            .check_only(),
    );
});
