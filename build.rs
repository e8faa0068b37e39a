//! Generates the cxx bridge and, with the `ns3` feature, compiles cpp/ against the installed ns-3.

use std::path::{Path, PathBuf};
use std::{env, fs};

const BRIDGE: &str = "src/bridge/mod.rs";
const DRIVER_BRIDGE: &str = "src/scenario/simulation/driver.rs";

/// The ns-3 modules that the wrapper and the scenario driver call.
const MODULES: [&str; 15] = [
    "aodv",
    "applications",
    "core",
    "dsdv",
    "dsr",
    "internet",
    "lr-wpan",
    "mobility",
    "network",
    "olsr",
    "propagation",
    "sixlowpan",
    "spectrum",
    "traffic-control",
    "wifi",
];

fn main() {
    println!("cargo::rerun-if-changed={BRIDGE}");
    // Neither clippy nor docs.rs links anything.
    if cfg!(clippy) || env::var_os("DOCS_RS").is_some() {
        return;
    }
    if env::var_os("CARGO_FEATURE_NS3").is_none() {
        cxx_build::bridge(BRIDGE)
            .std("c++17")
            .compile("jitroute-bridge");
        return;
    }
    let ns3 = match Ns3::find() {
        Ok(ns3) => ns3,
        Err(message) => return println!("cargo::error={message}"),
    };
    if let Some(release) = ns3.release() {
        println!("cargo::rustc-env=JITROUTE_NS3_RELEASE=3.{release}");
    }
    println!("cargo::rerun-if-changed=cpp");
    println!("cargo::rerun-if-changed={DRIVER_BRIDGE}");
    println!("cargo::rerun-if-env-changed=JITROUTE_WERROR");
    cxx_build::bridges([BRIDGE, DRIVER_BRIDGE])
        .std(ns3.standard())
        .include("cpp")
        .flag(ns3.include_flag())
        .define("NS3_LOG_ENABLE", None)
        .files(sources("cpp/src"))
        .files(sources("cpp/driver"))
        .warnings_into_errors(env::var_os("JITROUTE_WERROR").is_some())
        .compile("jitroute-ns3");
    ns3.link();
}

fn sources(folder: &str) -> Vec<PathBuf> {
    let entries = Path::new(folder)
        .read_dir()
        .expect("the crate ships its C++ sources");
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cc"));
    paths.sort();
    paths
}

/// An installed ns-3. Its pkg-config files are often broken, so they are not used.
struct Ns3 {
    include: PathBuf,
    libraries: PathBuf,
    /// A library's name with `core` for the module, such as `ns3.44-core-optimized`.
    core: String,
}

impl Ns3 {
    fn find() -> Result<Self, String> {
        println!("cargo::rerun-if-env-changed=NS3_PREFIX");
        let prefixes: Vec<PathBuf> = match env::var_os("NS3_PREFIX") {
            Some(prefix) => vec![prefix.into()],
            None => vec!["/usr/local".into(), "/usr".into()],
        };
        prefixes
            .iter()
            .find_map(|prefix| Self::under(prefix))
            .ok_or_else(|| {
                format!(
                    "no ns-3 under {prefixes:?}. Install it (Debian: apt-get install libns3-dev \
                 libgsl-dev libsqlite3-dev libxml2-dev), set NS3_PREFIX to where it is, or build \
                 with --no-default-features"
                )
            })
    }

    fn under(prefix: &Path) -> Option<Self> {
        let include = prefix.join("include");
        include.join("ns3/core-module.h").exists().then_some(())?;
        let multiarch = format!("lib/{}-linux-gnu", env::var("CARGO_CFG_TARGET_ARCH").ok()?);
        [multiarch.as_str(), "lib64", "lib"]
            .into_iter()
            .find_map(|folder| {
                let libraries = prefix.join(folder);
                let core = (libraries.read_dir().ok()?.flatten())
                    .filter_map(|entry| {
                        let file = entry.file_name().into_string().ok()?;
                        let stem = file.strip_suffix(".so").or(file.strip_suffix(".dylib"))?;
                        let name = stem.strip_prefix("lib")?;
                        (name.starts_with("ns3") && name.contains("-core")).then(|| name.to_owned())
                    })
                    .min_by_key(String::len)?;
                let include = include.clone();
                Some(Self {
                    include,
                    libraries,
                    core,
                })
            })
    }

    /// The 37 of ns-3.37. The compiler cannot be asked: it would find another ns-3's version header
    /// in /usr/include if this one has none.
    fn release(&self) -> Option<u32> {
        let header = fs::read_to_string(self.include.join("ns3/version-defines.h"));
        let header = header.unwrap_or_default();
        let number_after = |text: &str, mark| {
            let rest = text.split_once(mark)?.1;
            rest.split(|c: char| !c.is_ascii_digit())
                .next()?
                .parse()
                .ok()
        };
        number_after(&self.core, "ns3.")
            .or_else(|| number_after(&header, "#define NS3_VERSION_MINOR "))
    }

    /// ns-3.46 moved to C++23.
    fn standard(&self) -> &'static str {
        match self.release() {
            Some(46..) => "c++23",
            _ if self.core.starts_with("ns3-dev") => "c++23",
            _ => "c++20",
        }
    }

    /// These headers must win over any in /usr/include, which itself must stay last.
    fn include_flag(&self) -> String {
        let is_default = self.include == Path::new("/usr/include");
        let flag = if is_default { "-idirafter" } else { "-isystem" };
        format!("{flag}{}", self.include.display())
    }

    fn link(&self) {
        println!(
            "cargo::rustc-link-search=native={}",
            self.libraries.display()
        );
        println!(
            "cargo::rustc-link-arg=-Wl,-rpath,{}",
            self.libraries.display()
        );
        for module in MODULES {
            println!(
                "cargo::rustc-link-lib=dylib={}",
                self.core.replace("core", module)
            );
        }
    }
}
