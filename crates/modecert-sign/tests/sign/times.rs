//! `valid-after` and `valid-before`, with each verdict compared to that of `ssh-keygen -Y verify`.

use std::process::Command;

use jiff::SignedDuration;
use modecert_sign::Error;

use crate::keygen::PRINCIPAL;
use crate::signed::Signed;

/// Whether this process is in one of the `zones`. If not, runs `test` again in each of them.
fn in_zones(test: &str, zones: &[&str]) -> bool {
    if std::env::var("TZ").is_ok_and(|zone| zones.contains(&zone.as_str())) {
        return true;
    }
    for zone in zones {
        let mut command = Command::new(std::env::current_exe().unwrap());
        let output = command.arg(test).env("TZ", zone).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(report.contains("1 passed"), "{zone}: {report}");
    }
    false
}

#[test]
fn validity_includes_both_end_seconds() {
    let signed = Signed::new();
    for options in [
        r#"valid-after="20300115120000Z""#,
        r#"valid-before="203001151200z""#,
        r#"valid-after="20300115UTC",namespaces="git,modecert",valid-before="20300116Z""#,
    ] {
        assert!(signed.with_options(options).is_ok(), "{options}");
    }
    let fingerprint = || signed.keygen.key().fingerprint();
    assert_eq!(
        signed.with_options(r#"valid-after="20300115120001Z""#),
        Err(Error::NotYetValid {
            fingerprint: fingerprint(),
            line: 2,
            time: "2030-01-15T12:00:01Z".into()
        })
    );
    assert_eq!(
        signed.with_options(r#"valid-before="20300115115959Z""#),
        Err(Error::Expired {
            fingerprint: fingerprint(),
            line: 2,
            time: "2030-01-15T11:59:59Z".into()
        })
    );
}

#[test]
fn a_time_without_z_is_local() {
    if !in_zones("a_time_without_z_is_local", &["JST-9"]) {
        return;
    }
    let signed = Signed::new();
    assert!(signed.with_options(r#"valid-after="203001152100""#).is_ok());
    assert!(matches!(
        signed.with_options(r#"valid-after="203001152101""#),
        Err(Error::NotYetValid { .. })
    ));
    assert!(matches!(
        signed.with_options(r#"valid-before="203001152059""#),
        Err(Error::Expired { .. })
    ));
}

#[test]
fn times_reach_the_end_of_the_year_9999() {
    let zones = ["UTC0", "WEST12", "EAST-14", "AEST-10AEDT,M10.1.0,M4.1.0/3"];
    if !in_zones("times_reach_the_end_of_the_year_9999", &zones) {
        return;
    }
    let signed = Signed::new();
    for time in ["99991231", "99991231235959", "99991231235961Z"] {
        assert!(
            signed
                .with_options(&format!("valid-before=\"{time}\""))
                .is_ok()
        );
        let verdict = signed.with_options(&format!("valid-after=\"{time}\""));
        assert!(matches!(verdict, Err(Error::NotYetValid { .. })), "{time}");
    }
    let error = signed
        .with_options("valid-after=\"99991231Z\"")
        .unwrap_err();
    assert!(error.to_string().contains("until 9999-12-31T00:00:00Z"));
}

#[test]
fn odd_times_mean_what_they_mean_to_ssh_keygen() {
    let mut signed = Signed::new();
    for (time, meaning) in [
        ("20300231Z", "2030-03-03T00:00:00Z"),
        ("20280230Z", "2028-03-01T00:00:00Z"),
        ("20300431Z", "2030-05-01T00:00:00Z"),
        ("20301231235960Z", "2031-01-01T00:00:00Z"),
        ("2030 1 2utc", "2030-01-02T00:00:00Z"),
        ("19700101000002Z", "1970-01-01T00:00:02Z"),
    ] {
        let option = format!("valid-before=\"{time}\"");
        signed.now = meaning.parse().unwrap();
        assert!(signed.with_options(&option).is_ok(), "{time}");
        signed.now += SignedDuration::from_secs(1);
        let error = signed.with_options(&option).unwrap_err();
        assert!(error.to_string().contains(meaning), "{error}");
    }
    for time in [
        "20400132",
        "20400100",
        "20400001",
        "204001012400",
        "204001010060",
        "20400101000062",
        "2040010112",
        "2040011 ",
        "2040+1+1",
        "20400101 Z",
        "20400101GMT",
        "19691230",
    ] {
        let error = signed.with_options(&format!("valid-before=\"{time}\""));
        assert!(
            error.unwrap_err().to_string().contains("not a time"),
            "{time}"
        );
    }
}

#[test]
fn summer_time_never_admits_more_than_ssh_keygen_does() {
    // Berlin, and Dublin, where it is the winter that departs from standard time.
    let zones = ["CET-1CEST,M3.5.0,M10.5.0/3", "IST-1GMT0,M10.5.0,M3.5.0/1"];
    if !in_zones("summer_time_never_admits_more_than_ssh_keygen_does", &zones) {
        return;
    }
    let mut signed = Signed::new();
    // Winter, the day of the skipped hour, summer, and the day of the repeated hour.
    for day in ["2030-01-15", "2030-03-31", "2030-07-15", "2030-10-27"] {
        for option in ["valid-after", "valid-before"] {
            let list = format!("{PRINCIPAL} {option}=\"{}0230\" KEY", day.replace('-', ""));
            let mut verdicts = Vec::new();
            for hour in 0..4 {
                signed.now = format!("{day}T0{hour}:00:00Z").parse().unwrap();
                let ours = signed.ours(&list).is_ok();
                assert!(!ours || signed.theirs(&list), "{list} at {}", signed.now);
                verdicts.push(ours);
            }
            assert_ne!(verdicts.first(), verdicts.last(), "{list}");
        }
    }
}
