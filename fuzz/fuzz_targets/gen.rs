#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    desloc::evaluate(
        "import \"f.gen\" as M",
        &desloc::Options::default().file("f.gen", bytes).check_only(),
    );
});
