use parikh_schemes::*; use std::time::*; use parikh_core::Budget;
fn main(){ for f in std::env::args().skip(1){ let text=std::fs::read_to_string(&f).unwrap(); let t=Instant::now(); let r=read(&text); let t0=t.elapsed();
 let name=f.rsplit("schemes/").next().unwrap();
 for p in r.problems.iter().filter(|p|p.kind!=ProblemKind::Unused){println!("{name}: {:?} {} `{}`",p.kind,p.message,p.span.of(&text));}
 let Some(s)=r.scheme else {continue}; let t=Instant::now(); let sp=s.specialise(); let t1=t.elapsed(); let t=Instant::now();
 let g=sp.grammars(&s,Paths::ToLeaves); let a=sp.grammars(&s,Paths::Rejected); let t2=t.elapsed(); let t=Instant::now();
 let m=s.proves_automaton(&Budget::unlimited().with_time(Duration::from_secs(3))); let t3=t.elapsed();
 println!("{name} o{} L{} U{:?} | rej L{} U{:?} | {m:?} stuck{} ms {} {} {} {}",s.order(),g.lower.choices.len(),g.upper.map(|u|u.rules.len()),a.lower.choices.len(),a.upper.map(|u|u.rules.len()),sp.stuck.len(),t0.as_millis(),t1.as_millis(),t2.as_millis(),t3.as_millis());
}}
