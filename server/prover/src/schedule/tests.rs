use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use parikh_core::efforts::{FIRST_ROUND, PATIENCE};
use parikh_core::{Budget, Exhausted};

use super::*;

/// Its clock must never be read.
fn runner(scheduler: &Arc<Scheduler>) -> Arc<Runner> {
    let limits = Limits { clock: || unreachable!(), ..Limits::of_steps(u64::MAX) };
    Runner::new(scheduler, limits, Arc::new(|| {}))
}

fn spend(steps: u64, budget: &Budget) -> Result<(), Exhausted> {
    (0..steps / 1000).try_for_each(|_| budget.spend(1000))
}

/// A task that never ends, and counts its steps in thousands.
fn endless(runner: &Arc<Runner>, thousands: &Arc<AtomicUsize>) -> Task<Exhausted> {
    let thousands = thousands.clone();
    Task::new(runner, move |context| {
        std::iter::repeat_with(|| {
            thousands.fetch_add(1, Ordering::Relaxed);
            context.budget.spend(1000)
        })
        .find_map(Result::err)
    })
}

#[test]
fn a_panic_spoils_only_the_tasks_that_need_it() {
    let runner = runner(&Scheduler::new(1));
    let faulty = Task::<u8>::new::<u8>(&runner, |_| panic!("broken"));
    let dependent =
        Task::<u8>::new(&runner, move |context| faulty.needed(&context.budget, |_| true));
    assert!(matches!(dependent.finish(None), Progress::Failed(message) if message == "broken"));
    assert_eq!(Task::<u8>::new(&runner, |_| Some(7)).finish(None).value().as_deref(), Some(&7));
}

#[test]
fn cancelling_ends_a_task_that_runs_waits_or_needs_another() {
    let runner = runner(&Scheduler::new(1));
    let tasks = [(); 3].map(|()| endless(&runner, &Arc::default()));
    let first = tasks[0].clone();
    let dependent =
        Task::<Exhausted>::new(&runner, move |context| first.needed(&context.budget, |_| false));
    for task in tasks.iter().chain([&dependent]) {
        task.start();
    }
    for task in tasks.iter().chain([&dependent]).rev() {
        task.cancel();
        assert!(!task.finish(None).is_running());
        assert!(task.peek().is_running());
    }
}

#[test]
fn an_easy_task_behind_many_endless_ones_waits_for_one_round() {
    for jobs in [0, 1, 2] {
        let (runner, thousands) = (runner(&Scheduler::new(jobs)), Arc::new(AtomicUsize::new(0)));
        let hard = Vec::from_iter((0..120).map(|_| endless(&runner, &thousands)));
        let seen = thousands.clone();
        let easy = Task::<usize>::new(&runner, move |_| Some(seen.load(Ordering::Relaxed)));
        hard.iter().for_each(Task::start);
        easy.start();
        let waited = 1000 * *easy.finish(None).value().unwrap() as u64;
        hard.iter().for_each(Task::cancel);
        // With workers, the endless ones also run while this thread starts the others.
        assert!(jobs > 0 || waited <= (120 + PATIENCE) * (FIRST_ROUND + 1000), "{waited}");
    }
}

#[test]
fn the_file_that_was_edited_last_goes_first() {
    let (scheduler, order) = (Scheduler::new(0), Arc::new(Mutex::new(Vec::new())));
    let files = [(); 3].map(|()| runner(&scheduler));
    for at in [0, 2, 1] {
        files[at].note_edit();
    }
    for (at, file) in files.iter().enumerate() {
        let order = order.clone();
        let work = move |_: &super::Context<()>| {
            lock(&order).push(at);
            Some(())
        };
        Task::new(file, work).start();
    }
    while scheduler.step() {}
    assert_eq!(*lock(&order), [1, 2, 0]);
}

#[test]
fn no_more_threads_work_at_once_than_are_allowed() {
    for jobs in [1, 2, 3] {
        let (runner, threads) = (runner(&Scheduler::new(jobs)), Arc::new(Mutex::new(Vec::new())));
        let most = Arc::new(AtomicUsize::new(0));
        let task = |_| {
            let (threads, most) = (threads.clone(), most.clone());
            Task::<()>::new(&runner, move |context| {
                let own = std::thread::current().id();
                lock(&threads).push(own);
                let distinct = std::collections::HashSet::<_>::from_iter(lock(&threads).clone());
                most.fetch_max(distinct.len(), Ordering::Relaxed);
                let outcome = spend(20 * FIRST_ROUND, &context.budget).ok();
                let mut threads = lock(&threads);
                let at = threads.iter().position(|thread| *thread == own);
                threads.remove(at.unwrap());
                outcome
            })
        };
        let tasks = Vec::from_iter((0..40).map(task));
        tasks.iter().for_each(Task::start);
        assert!(tasks.iter().all(|task| matches!(task.finish(None), Progress::Done(_))));
        assert!((1..=jobs).contains(&most.load(Ordering::Relaxed)));
    }
}

/// Each task spends some steps, needs some earlier ones, and spends more. Its value says how many
/// steps it has seen, with those of the others.
#[test]
fn results_do_not_depend_on_how_the_runs_are_interleaved() {
    let runs = Arc::new(AtomicUsize::new(0));
    for seed in 0..30 {
        for jobs in [0, 1, 2, 5] {
            let (rng, runner) =
                (&mut fastrand::Rng::with_seed(seed), runner(&Scheduler::new(jobs)));
            let (mut tasks, mut expected) = (Vec::<Task<u64>>::new(), Vec::<u64>::new());
            for number in 0..20 {
                let [before, after] = [(); 2].map(|()| 1000 << rng.u32(..14));
                let needs = Vec::from_iter((0..number).filter(|_| rng.usize(..6) == 0));
                expected.push(before + after + needs.iter().map(|&at| expected[at]).sum::<u64>());
                let (needs, runs) =
                    (Vec::from_iter(needs.iter().map(|&at| tasks[at].clone())), runs.clone());
                tasks.push(Task::new(&runner, move |context| {
                    runs.fetch_add(1, Ordering::Relaxed);
                    // What is given after a break must never be seen.
                    let mut others = u64::from(spend(before, &context.budget).is_err());
                    for task in &needs {
                        others += task.needed(&context.budget, |_| false).map_or(1, |value| *value);
                    }
                    others += u64::from(spend(after, &context.budget).is_err());
                    Some(others + context.budget.spent())
                }));
            }
            tasks.iter().rev().for_each(Task::start);
            let values = tasks.iter().map(|task| *task.finish(None).value().unwrap());
            assert_eq!(Vec::from_iter(values), expected, "seed {seed}, {jobs} jobs");
        }
    }
    assert!(runs.load(Ordering::Relaxed) > 30 * 4 * 30, "few runs were broken off");
}

#[test]
fn an_interim_result_can_end_the_wait() {
    let runner = Runner::alone(u64::MAX);
    let counting = Task::<u64>::new::<u64>(&runner, |context| {
        for count in 0.. {
            context.publish(count);
            spend(FIRST_ROUND, &context.budget).ok()?;
        }
        None
    });
    let content = Task::<u64>::new(&runner, move |context| {
        counting.needed(&context.budget, |count| **count >= 20)
    });
    assert_eq!(content.finish_here(&Budget::unlimited()).unwrap().value().as_deref(), Some(&20));
}

#[test]
fn a_task_ends_at_its_deadline_while_it_lends_its_thread() {
    static NOW: AtomicUsize = AtomicUsize::new(0);
    let scheduler = Scheduler::new(0);
    let clock = || Duration::from_millis(NOW.load(Ordering::Relaxed) as u64);
    let ticking = |seconds| {
        let limits = Limits { timeout: Duration::from_secs(seconds), clock, ..Limits::default() };
        Task::<Exhausted>::new(&Runner::new(&scheduler, limits, Arc::new(|| {})), |context| {
            let tick = || {
                NOW.fetch_add(1, Ordering::Relaxed);
                context.budget.spend(1000)
            };
            std::iter::repeat_with(tick).find_map(Result::err)
        })
    };
    let hurried = ticking(20);
    hurried.start();
    (0..50).for_each(|_| ticking(1000).start());
    let ended = hurried.finish_here(&Budget::unlimited()).unwrap();
    assert_eq!(ended.value().as_deref(), Some(&Exhausted::Time));
    assert!(clock() < Duration::from_millis(20_010), "{:?}", clock());
}

#[test]
fn only_the_task_that_took_the_memory_fails() {
    thread_local!(static TAKEN: Cell<isize> = const { Cell::new(0) });
    let memory = Memory {
        in_use: || TAKEN.get().cast_unsigned(),
        taken_by_thread: || TAKEN.get(),
        most: 1000,
    };
    let limits = Limits { memory: Some(memory), ..Limits::of_steps(u64::MAX) };
    let runner = Runner::new(&Scheduler::new(0), limits, Arc::new(|| {}));
    let taking = |bytes: isize, more: isize| {
        Task::<Result<(), Exhausted>>::new(&runner, move |context| {
            TAKEN.set(TAKEN.get() + bytes);
            let steps = if more > 0 { 2 * PATIENCE * FIRST_ROUND } else { 1000 };
            let outcome = spend(steps, &context.budget);
            TAKEN.set(TAKEN.get() + more);
            let outcome = outcome.and(spend(1000, &context.budget));
            TAKEN.set(TAKEN.get() - bytes - more);
            Some(outcome)
        })
    };
    // The second runs within the first, and together they pass the limit.
    let (greedy, modest) = (taking(900, 200), taking(300, 0));
    greedy.start();
    modest.start();
    let outcome =
        |task: &Task<_>| task.finish_here(&Budget::unlimited()).unwrap().value().map(|it| *it);
    assert_eq!(outcome(&greedy), Some(Err(Exhausted::Memory)));
    assert_eq!(modest.peek().value().as_deref(), Some(&Ok(())));
}

#[test]
fn an_attended_run_is_never_begun_anew_and_can_be_cancelled_from_its_polls() {
    thread_local! {
        static INTERRUPTED: Cell<Option<Task<Exhausted>>> = const { Cell::new(None) };
        static POLLS: Cell<u64> = const { Cell::new(0) };
    }
    const THOUSANDS: u64 = 100 * FIRST_ROUND / 1000;
    let scheduler = Scheduler::new(0);
    scheduler.set_attendant(|| {
        if POLLS.replace(POLLS.get() + 1) == THOUSANDS {
            INTERRUPTED.take().unwrap().cancel();
        }
    });
    let thousands = Arc::default();
    let task = endless(&runner(&scheduler), &thousands);
    INTERRUPTED.set(Some(task.clone()));
    task.start();
    assert!(scheduler.step() && !scheduler.step());
    assert_eq!(thousands.load(Ordering::Relaxed) as u64, THOUSANDS + 1);
}
