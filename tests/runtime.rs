//! The agent runtime, used as another program would use it.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use image_namer::agent::*;
use serde_json::json;
use tokio::runtime::Handle;
use tokio::sync::Semaphore;

const LONG: Duration = Duration::from_secs(60);
const SHORT: Duration = Duration::from_millis(10);

type Log = Arc<Mutex<Vec<String>>>;

fn logger<T: std::fmt::Debug + 'static>(log: &Log) -> Arc<dyn Agent> {
    let log = Arc::clone(log);
    Arc::new(SyncAgent::new("logger", move |event| {
        log.lock().unwrap().push(format!("{} {:?}", event.correlation_id(), event.payload::<T>().unwrap()));
        Ok(Vec::new())
    }))
}

fn start(router: Router, limit: usize) -> Dispatcher {
    Dispatcher::new(router, limit, Tracer::null(), Handle::current())
}

fn event<T: Send + Sync + 'static>(id: &str, payload: T) -> Event {
    Event::with_id("test", id.into(), payload)
}

/// Waits at a gate, and then passes its number on as text.
struct Gate(Semaphore, AtomicUsize);

#[async_trait]
impl Agent for Gate {
    fn name(&self) -> &str {
        "gate"
    }

    async fn handle(&self, event: Event) -> AgentResult {
        self.1.fetch_add(1, SeqCst);
        self.0.acquire().await?.forget();
        Ok(vec![event.follow("gate", event.payload::<u8>().unwrap().to_string())])
    }
}

#[tokio::test]
async fn work_in_flight_is_bounded_and_counts_against_idleness() {
    let (gate, log) = (Arc::new(Gate(Semaphore::new(0), AtomicUsize::new(0))), Log::default());
    let dispatcher = start(Router::new().route::<u8>(gate.clone()).route::<String>(logger::<String>(&log)), 2);
    (0..5_u8).for_each(|number| dispatcher.dispatch(Event::new("test", number)));
    assert!(!dispatcher.wait_until_idle(SHORT).await);
    assert_eq!((gate.1.load(SeqCst), dispatcher.queue_size()), (2, 3));
    gate.0.add_permits(5);
    assert!(dispatcher.wait_until_idle(LONG).await);
    assert_eq!(log.lock().unwrap().len(), 5);
}

#[tokio::test]
async fn events_go_in_order_to_every_agent_until_terminate() {
    let log = Log::default();
    let dispatcher = start(Router::new().route::<u8>(logger::<u8>(&log)).route::<u8>(logger::<u8>(&log)), 1);
    [event("a", 1_u8), event("b", 2_u8), event("c", Terminate), event("d", 3_u8)]
        .into_iter()
        .for_each(|event| dispatcher.dispatch(event));
    dispatcher.stop().await;
    dispatcher.dispatch(event("e", 4_u8));
    assert!(dispatcher.wait_until_idle(LONG).await);
    assert_eq!(*log.lock().unwrap(), ["a 1", "a 1", "b 2", "b 2"]);
}

#[tokio::test]
async fn an_error_or_a_panic_fails_its_own_work_only() {
    let log = Log::default();
    let fickle = SyncAgent::new("fickle", |event| match event.payload::<u8>() {
        Some(1) => Err("no".into()),
        Some(2) => panic!("never"),
        _ => Ok(vec![event.follow("fickle", "done")]),
    });
    let router = Router::new()
        .route::<u8>(Arc::new(fickle))
        .route::<AgentFailed>(logger::<AgentFailed>(&log))
        .route::<&str>(logger::<&str>(&log));
    let dispatcher = start(router, 1);
    [("a", 1_u8), ("b", 2), ("c", 3)].into_iter().for_each(|(id, number)| dispatcher.dispatch(event(id, number)));
    assert!(dispatcher.wait_until_idle(LONG).await);
    let log = log.lock().unwrap();
    assert!(
        log[0].starts_with("a AgentFailed")
            && log[1].starts_with("b AgentFailed")
            && log[1].contains("never")
            && log[2] == "c \"done\"",
        "{log:?}"
    );
}

#[tokio::test]
async fn an_aggregator_fires_once_for_each_complete_id() {
    let log = Log::default();
    let combine = |set: &[Event]| {
        Ok(vec![
            set[0].follow("join", format!("{}{}", set[0].payload::<u8>().unwrap(), set[1].payload::<char>().unwrap())),
        ])
    };
    let join = Arc::new(Aggregator::new("join", combine).needs::<u8>().needs::<char>());
    let dispatcher = start(
        Router::new().route::<u8>(join.clone()).route::<char>(join.clone()).route::<String>(logger::<String>(&log)),
        4,
    );
    let (complete, incomplete) = ("a".into(), "b".into());
    let waiting = join.wait_for(&complete, LONG);
    [event("a", 'x'), event("b", 2_u8), event("a", 1_u8)].into_iter().for_each(|event| dispatcher.dispatch(event));
    assert_eq!(waiting.await.unwrap().len(), 2);
    assert!(dispatcher.wait_until_idle(LONG).await && join.wait_for(&incomplete, SHORT).await.is_none());
    assert!(join.wait_for(&"unknown".into(), SHORT).await.is_none());
    assert_eq!((log.lock().unwrap().clone(), join.pending()), (vec!["a \"1x\"".to_owned()], 1));
    join.forget(&incomplete);
    assert_eq!(join.pending(), 0);
}

#[test]
fn memory_merges_deeply_across_threads() {
    let memory = Memory::new(json!({"a": {"b": 1, "list": [1]}, "count": 0}));
    let before = memory.snapshot();
    memory.merge(json!({"a": {"c": 2, "list": [2]}}));
    std::thread::scope(|scope| {
        (0..8).for_each(|_| {
            drop(scope.spawn(|| memory.merge_with(|now| json!({"count": now["count"].as_u64().unwrap() + 1}))))
        })
    });
    assert_eq!(memory.snapshot(), json!({"a": {"b": 1, "list": [2], "c": 2}, "count": 8}));
    assert_eq!(before["count"], 0);
}

#[test]
fn a_tracer_is_bounded_and_can_be_queried_silenced_and_cleared() {
    let (tracer, seen, id) = (Tracer::new(3), Arc::new(AtomicUsize::new(0)), CorrelationId::random());
    let counter = Arc::clone(&seen);
    tracer.subscribe(move |_| _ = counter.fetch_add(1, SeqCst));
    ["a", "b", "c", "d"].iter().for_each(|source| tracer.record(source, &id, || TraceDetail::agent("x", "y")));
    let sources = |query: TraceQuery| tracer.query(&query).into_iter().map(|event| event.source).collect::<String>();
    assert_eq!((sources(TraceQuery::default()).as_str(), seen.load(SeqCst)), ("bcd", 4));
    assert_eq!(
        sources(TraceQuery::default().kind(TraceKind::Agent).matching(|event| event.source != "d").last(1)),
        "c"
    );
    assert_eq!(
        sources(TraceQuery::default().kind(TraceKind::LlmCall))
            + &sources(TraceQuery::default().since(SystemTime::now() + LONG)),
        ""
    );
    tracer.set_enabled(false);
    tracer.clear();
    [&tracer, &Tracer::null()].iter().for_each(|silent| silent.record("e", &id, || unreachable!()));
    assert_eq!(sources(TraceQuery::default()), "");
}

/// A model that calls the first tool on offer once, and then repeats the last message.
struct Parrot(serde_json::Value);

#[async_trait]
impl Gateway for Parrot {
    async fn complete(&self, request: Request<'_>) -> Result<Reply, LlmError> {
        let (last, mut reply) = (request.messages.last().unwrap(), Reply::default());
        match request.tools.first().filter(|_| last.role != Role::Tool) {
            Some(tool) => reply.tool_calls.push(ToolCall::new("1", &tool.name, self.0.clone())),
            None => reply.content = format!("<think>hm</think>{}({})", request.model, last.content),
        }
        Ok(reply)
    }
}

async fn delegate(arguments: serde_json::Value, max_depth: usize) -> Reply {
    let mut limits = Limits::default();
    (limits.max_depth, limits.concurrency) = (max_depth, 1);
    let broker = Broker::new(Arc::new(Parrot(arguments)), "top", limits, Tracer::null());
    let specialist = |name: &str| Delegate::new(name, "Helps.", "Help.", broker.clone().with_model(name));
    let tool = specialist("middle").with_tool(Arc::new(specialist("inner")));
    broker
        .generate(&mut vec![Message::user("go")], &[Arc::new(tool)], &Caller::new("test", CorrelationId::random()))
        .await
        .unwrap()
}

#[tokio::test]
async fn delegation_nests_to_a_bounded_depth_and_errors_go_back_to_the_model() {
    let reply = delegate(json!({"input": "task"}), 2).await;
    assert_eq!((reply.content.as_str(), reply.thinking.as_deref()), ("top(middle(inner(task)))", Some("hm")));
    assert!(
        delegate(json!({"input": "task"}), 1).await.content.starts_with("top(middle(Error: inner is nested too deeply")
    );
    assert!(delegate(json!({"wrong": 1}), 2).await.content.starts_with("top(Error: bad arguments"));
}
