//! Proves how well the six Fourier modes of dimension 3 can be told apart with one photon on average.

use modecert::{Error, Question, Scenario, Task};

fn main() -> Result<(), Error> {
    let bound = Question::new("fourier:3", Scenario::Channel, Task::MinError)?
        .nbar("1")?
        .bound()?;
    // The certificate is all that a reader needs to reach the same verdict.
    let verified = modecert::verify(bound.certificate().as_bytes())?;
    println!("{}", verified.theorem());
    assert!(
        verified.lower().starts_with("0.80613421") && verified.upper().starts_with("0.80613421")
    );
    Ok(())
}

#[test]
fn the_example_runs() -> Result<(), Error> {
    main()
}
