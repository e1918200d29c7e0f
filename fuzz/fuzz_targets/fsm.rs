#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    desloc::evaluate(
        "import \"f.fsm\" as M",
        &desloc::Options::default().file("f.fsm", bytes).check_only(),
    );
});
