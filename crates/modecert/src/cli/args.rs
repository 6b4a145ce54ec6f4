//! The command line, as clap reads it.

use crate::Question;
use crate::error::Result;
use crate::input::words::SCENARIOS;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use std::path::PathBuf;

const EXIT_CODES: &str = "\
Exit codes:
  0  proved
  1  a certificate or signature is rejected, or an audited claim is refuted
  2  bad usage or input, or a stated limit is passed
  3  undecided: a proved interval that is wider than asked, or an audited claim left open

Example:
  modecert bound fourier:3 --scenario channel --task min-error --nbar 1 -o f3.json
  modecert verify f3.json";

const MODES: &str = "\
Modes:
  two:K             two modes with overlap K
  psk:N             N evenly spaced phases
  phases:0,pi/3,pi  any phases, in radians
  fourier:D         D computational and D Fourier modes
  dps:L             the 2^L differential-phase-shift modes
  gram:FILE         the overlap matrix K
  vectors:FILE      one mode a row, as amplitudes
  devices:FILE      lossless transfer matrices, with the input modes as columns; the probe chooses its modes

States that are sent once, with no scenario, energy or probe:
  states:FILE       kets, one a row, or density matrices as a list or a 3-D array
  coherent:FILE     coherent-state codewords, one a row
  gaussian:FILE     means and covariances, as JSON or TOML with the keys hbar, order and states

Any other FILE is text, .npy, .npz, .mat or .xlsx. FILE:NAME is one variable or sheet of several.
Numbers are exact: 0.4, 1e-3, 4/5, 0.3-0.8i, 'sqrt(3)/2', '0.9*exp(i*pi/3)'.";

/// Proved bounds on how well optical modes can be told apart in one shot.
#[derive(Parser)]
#[command(name = "modecert", version, after_help = EXIT_CODES, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Trace the solver on standard error: each draft, each iteration, and the reason for each stop
    #[arg(short, long, global = true, display_order = 100)]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a problem and prove an interval around its optimum
    Bound(Bound),
    /// Check certificates, and their signatures, in exact arithmetic
    Verify(Verify),
    /// State the theorem that a certificate proves
    Show(Show),
    /// Sign certificates with an OpenSSH key
    Sign(Sign),
    /// Prove or refute a list of numerical claims
    Audit(Audit),
    /// Prove bounds over a range of energy, loss, noise, reference, overlap or a limit
    Sweep(Sweep),
    /// Prove the least mean photon number that reaches a target
    Energy(Energy),
    /// Draw the figures of the paper and of the manual, from proofs
    Figures(Figures),
    /// Print a script that completes modecert's commands in a shell
    #[command(after_help = "Example:\n  source <(modecert completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum EngineName {
    /// The structured solvers
    Auto,
    /// The general conic solver alone: slower, and in double precision
    Clarabel,
}

/// The settings that a problem file can hold too. A flag overrides the file.
#[derive(Args)]
pub struct Problem {
    /// The modes, as listed below, or a TOML problem file
    #[arg(value_name = "MODES")]
    pub modes: String,
    /// The file holds one mode or state a column
    #[arg(long)]
    columns: bool,
    /// Whether the receiver shares a phase reference with the light (channel) or not (source)
    #[arg(long, value_parser = SCENARIOS.map(|(name, _)| name))]
    scenario: Option<String>,
    /// min-error (always guess), unambiguous (may decline, never wrong), exclude (name one that was not
    /// sent) or rewards:FILE (a row for each mode and a column for each answer)
    #[arg(long)]
    task: Option<String>,
    /// One word for each mode. The task is then about the label, such as the key bit
    #[arg(long, value_name = "a,b,…", allow_hyphen_values = true)]
    labels: Option<String>,
    /// The receiver may decline, and is wrong with at most this chance
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    pub max_error: Option<String>,
    /// The receiver declines with at least this chance
    #[arg(long, value_name = "Q", allow_hyphen_values = true)]
    pub inconclusive: Option<String>,
    /// Detect the second of two labels, taking the first for it with at most this chance
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    pub false_alarm: Option<String>,
    /// The prior of each mode [default: equal]
    #[arg(long, value_name = "a,b,…", allow_hyphen_values = true)]
    priors: Option<String>,
    /// best, coherent, fock:M or weights:p0,p1,… [default: best]
    #[arg(long)]
    probe: Option<String>,
    /// t², the share of the power that arrives
    #[arg(long, value_name = "T2", allow_hyphen_values = true)]
    pub transmittance: Option<String>,
    /// A transmittance for each mode, in the channel scenario. --transmittance multiplies them all
    #[arg(long, value_name = "a,b,…", allow_hyphen_values = true)]
    mode_transmittance: Option<String>,
    /// For coherent: and gaussian:, the noise photons that are added to each mode after the loss
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub thermal: Option<String>,
    /// For the same, the standard deviation in radians of a random phase that is common to all modes
    #[arg(long, value_name = "SIGMA", allow_hyphen_values = true)]
    pub phase_noise: Option<String>,
    /// Under loss, let the probe be entangled with an idler that the receiver keeps
    #[arg(long)]
    idler: bool,
    /// The mean photon number of a weak reference beam, in place of a classical one
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub reference_nbar: Option<String>,
    /// Ask for upper − lower ≤ 10^−D [default: 9]
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    digits: Option<String>,
    /// Stop then, with the best interval that is proved so far. In a sweep, each point has this long
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    time_limit: Option<String>,
    /// The solver
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Under loss with no idler, search among probes of at most M photons, and no others
    #[arg(long, value_name = "M")]
    max_photons: Option<usize>,
}

impl Problem {
    /// The settings of the problem file, if MODES is one, with the flags on top.
    pub fn question(&self) -> Result<Question> {
        let max_photons = self.max_photons.map(|photons| photons.to_string());
        let flags = [
            ("scenario", self.scenario.as_deref()),
            ("task", self.task.as_deref()),
            ("labels", self.labels.as_deref()),
            ("max-error", self.max_error.as_deref()),
            ("inconclusive", self.inconclusive.as_deref()),
            ("false-alarm", self.false_alarm.as_deref()),
            ("priors", self.priors.as_deref()),
            ("probe", self.probe.as_deref()),
            ("transmittance", self.transmittance.as_deref()),
            ("mode-transmittance", self.mode_transmittance.as_deref()),
            ("thermal", self.thermal.as_deref()),
            ("phase-noise", self.phase_noise.as_deref()),
            ("idler", self.idler.then_some("true")),
            ("reference-nbar", self.reference_nbar.as_deref()),
            ("digits", self.digits.as_deref()),
            ("time-limit", self.time_limit.as_deref()),
            (
                "engine",
                matches!(self.engine, EngineName::Clarabel).then_some("clarabel"),
            ),
            ("max-photons", max_photons.as_deref()),
        ];
        let about = if self.columns {
            Question::about_columns
        } else {
            Question::about
        };
        let mut given = flags
            .into_iter()
            .filter_map(|(name, text)| Some((name, text?)));
        given.try_fold(about(&self.modes)?, |question, (name, text)| {
            question.set(name, text)
        })
    }
}

#[derive(Args)]
#[command(after_help = MODES)]
pub struct Bound {
    #[command(flatten)]
    pub problem: Problem,
    /// The limit on the mean photon number, or the mean of a coherent probe
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub nbar: Option<String>,
    /// Also solve the paper's own relaxation with this cutoff, as a cross-check that proves nothing
    #[arg(long, value_name = "NMAX")]
    pub paper_relaxation: Option<u32>,
    /// Write the certificate to this file, or with `-` to standard output and the report to standard error
    #[arg(short, long, value_name = "CERT")]
    pub output: Option<PathBuf>,
    /// For states:FILE, or for noisy or Gaussian light in the Fock basis, write the measurement of the lower
    /// bound here, as an array (answers, d, d)
    #[arg(long, value_name = "FILE.npy")]
    pub measurement: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Verify {
    /// Certificates, or folders of them. The signature of CERT is CERT.sig
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Require a signature by a key in this list, which has OpenSSH's format
    #[arg(long, value_name = "FILE")]
    pub allowed_signers: Option<PathBuf>,
    /// Print the verdicts as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Show {
    /// The certificate, which is checked first
    #[arg(value_name = "CERT")]
    pub certificate: PathBuf,
    /// Print LaTeX that is ready to paste
    #[arg(long)]
    pub latex: bool,
}

#[derive(Args)]
pub struct Sign {
    /// An OpenSSH key, private or public (.pub). ssh-agent signs if it holds the key; otherwise the private
    /// key does, and its passphrase is asked for, or read from standard input if that is no terminal
    #[arg(long)]
    pub key: PathBuf,
    /// Certificates, or folders of them. Nothing is signed unless all of them verify
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
#[command(after_help = "\
A claims file:
  [[claim]]
  label = \"Fourier modes at one photon\"
  source = \"Fig. 6\"
  problem = { modes = \"fourier:3\", scenario = \"channel\", task = \"min-error\", nbar = 1 }
  equals = 0.8061     # or at-most, at-least; or above, same-as with another problem
  expect = \"proved\"   # optional")]
pub struct Audit {
    /// The claims file
    #[arg(value_name = "CLAIMS.toml")]
    pub claims: PathBuf,
    /// The folder for the certificates [default: CLAIMS-evidence, beside the claims file]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub evidence: Option<PathBuf>,
    /// Give each claim at most this long
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    pub time_limit: Option<String>,
    /// Write no certificates
    #[arg(long, conflicts_with = "evidence")]
    pub no_evidence: bool,
    /// Print the verdicts as JSON
    #[arg(long)]
    pub json: bool,
    /// Print the verdicts as a Markdown table
    #[arg(long, conflicts_with = "json")]
    pub markdown: bool,
}

#[derive(Args)]
#[command(after_help = format!("\
Give a range to exactly one of --nbar, --per-pulse, --transmittance, --thermal, --phase-noise,
--reference-nbar, --overlap, --max-error, --inconclusive and --false-alarm.
A range is FROM:TO:lin:COUNT, FROM:TO:log:COUNT or a list a,b,…

{MODES}

Example:
  modecert sweep fourier:3 --scenario channel --task min-error --nbar 0.001:10:log:50 -o f3.csv --plot f3.svg"))]
pub struct Sweep {
    #[command(flatten)]
    pub problem: Problem,
    /// The mean photon number
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub nbar: Option<String>,
    /// For dps:L, the mean photon number in each of the L + 1 pulses
    #[arg(
        long,
        value_name = "X",
        conflicts_with = "nbar",
        allow_hyphen_values = true
    )]
    pub per_pulse: Option<String>,
    /// The real overlap of two modes, with `two` as MODES
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    pub overlap: Option<String>,
    /// Write the table here, as JSON if the name ends in .json and as CSV otherwise [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Give the table as JSON
    #[arg(long)]
    pub json: bool,
    /// Draw the proved band in this .svg or .pdf file
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// Draw 1 − P there, on a logarithmic axis
    #[arg(long, requires = "plot")]
    pub failure: bool,
    /// Write each point's certificate into this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub certificates: Option<PathBuf>,
}

#[derive(Args)]
#[command(after_help = MODES)]
pub struct Energy {
    #[command(flatten)]
    pub problem: Problem,
    /// The success probability to reach
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    pub target: String,
    /// Write the proofs of the two ends into this folder, as too-little.json and enough.json
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub certificates: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Figures {
    /// The folder for the SVG, PDF and CSV files
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: PathBuf,
    /// Draw only these figures
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = crate::figures::ALL.map(|(name, _)| name))]
    pub only: Vec<String>,
    /// Use a few points on each curve, for a quick look
    #[arg(long)]
    pub coarse: bool,
}
