//! A model, a program or Tesseract that fails, and pictures that nothing can name.

use std::io;
use std::net::{Shutdown, TcpStream};

use super::table::follow_all_after_paste;
use super::*;

#[test]
fn a_server_that_is_not_there_is_started_or_its_address_corrected() {
    for (provider, hint, is_started) in [
        ("ollama", "start Ollama with `ollama serve`", true),
        ("ollama", "or correct OLLAMA_HOST", false),
        ("openai", "check the network, OPENAI_BASE_URL", false),
    ] {
        // A socket that is bound keeps its port, and refuses connections until it listens.
        let socket = tokio::net::TcpSocket::new_v4().unwrap();
        socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
        let address = format!("http://{}", socket.local_addr().unwrap());
        let right = stand_ins::surround(&Repo::staged());
        let down = right.with("OLLAMA_HOST", &address).with("OPENAI_BASE_URL", &address);
        let command = format!("sync --provider {provider} --model other");
        let said = down.namer(&command).exits(2).says(hint);
        if is_started {
            down.follow(&said, "ollama serve").exits(0);
            relay(socket, right.model.url.replace("http://", ""));
        }
        if is_started { &down } else { &right }.namer(&command).exits(0);
        right.assert_renamed_in("");
    }
}

/// Has `server` answer at the socket's address from now on.
fn relay(socket: tokio::net::TcpSocket, server: String) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build().unwrap();
    let listener = runtime.block_on(async { socket.listen(8)?.into_std() }).unwrap();
    listener.set_nonblocking(false).unwrap();
    std::thread::spawn(move || {
        for client in listener.incoming().flatten() {
            let server = TcpStream::connect(&server).unwrap();
            std::thread::scope(|scope| {
                scope.spawn(|| io::copy(&mut &client, &mut &server));
                let _ = io::copy(&mut &server, &mut &client);
                let _ = client.shutdown(Shutdown::Both);
            });
        }
    });
}

#[test]
fn ollama_answers_once_it_has_the_model_the_key_and_the_address() {
    follow_all_after_paste(
        r#"
        given  echo other >~/models
        run    image-namer sync --provider ollama "$@"
        hint   get it with `ollama pull gemma3:27b`, or choose one from `ollama list` with --model
        do     `ollama pull`; again
        do     again --model "$(`ollama list`)"
        then   named_as red-circle.png

        run    image-namer sync --provider ollama --model text
        hint   choose a vision model, such as with `ollama pull gemma3` and --model gemma3
        do     `ollama pull`; image-namer sync --provider ollama --model gemma3
        then   named_as red-circle.png

        given  echo text >~/models
        run    image-namer sync --provider auto -n
        hint   Ollama has no vision model;
        do     `ollama pull`
        then   image-namer sync --provider auto; named_as red-circle.png

        run    image-namer sync --provider auto --model llava -n
        hint   no vision model called llava;
        do     `ollama pull`
        then   image-namer sync --provider auto --model llava; named_as red-circle.png

        given  export LLM_PROVIDER=ollama; echo 500 unknown model architecture >~/trouble
        run    image-namer sync
        hint   upgrade Ollama, or choose another model
        do     rm ~/trouble
        do     export LLM_MODEL=other

        given  echo secret >~/key
        run    image-namer sync --provider ollama
        hint   check OLLAMA_HOST and OLLAMA_API_KEY
        do     export OLLAMA_API_KEY=secret

        given  export OLLAMA_HOST=$SERVER/blog
        run    image-namer sync --provider ollama
        hint   check that OLLAMA_HOST names an Ollama server
        do     export OLLAMA_HOST=$SERVER

        given  echo cut off >~/trouble
        run    image-namer sync --provider ollama
        hint   raise max_tokens or context_size
        do     setting [completion] 'max_tokens = 4096'
        do     setting [completion] 'context_size = 4096'
        "#,
    );
}

#[test]
fn a_compatible_server_answers_once_it_has_the_model_the_key_and_the_address() {
    follow_all_after_paste(
        r#"
        given  echo other >~/models; export OPENAI_BASE_URL=localhost:${SERVER##*:}/v1
        run    image-namer sync --provider openai
        hint   it must start with http:// or https://; correct OPENAI_BASE_URL
        do     export OPENAI_BASE_URL=$SERVER/v1

        given  export OPENAI_BASE_URL=$SERVER
        run    image-namer sync --provider openai --model other
        hint   that OPENAI_BASE_URL includes its /v1
        do     export OPENAI_BASE_URL=$SERVER/v1

        run    image-namer sync --provider openai --model llava
        hint   check that the server has the model llava
        do     ollama pull llava

        given  echo secret >~/key
        run    image-namer sync --provider openai --model other
        hint   set OPENAI_API_KEY to a key that may use this model
        do     export OPENAI_API_KEY=secret

        given  echo secret >~/key; export OPENAI_API_KEY="$(printf 'sec\nret')"
        run    image-namer sync --provider openai --model other
        hint   copy it again
        do     export OPENAI_API_KEY=secret

        given  export LLM_PROVIDER=openai; echo gemma3:27b >~/models; echo 429 insufficient_quota >~/trouble
        run    image-namer sync
        hint   add credit, or choose another provider
        do     rm ~/trouble
        do     export LLM_PROVIDER=builtin

        given  export LLM_PROVIDER=openai LLM_MODEL=text; echo 400 image input is not supported >~/trouble
        run    image-namer sync
        hint   text has no vision: choose a vision model
        do     export LLM_MODEL=other

        given  echo other >~/models; touch ~/busy
        run    image-namer sync --provider openai "$@"
        hint   run again, or pass --model
        do     rm ~/busy; again
        do     again --model other
        then   named

        given  echo cut off >~/trouble
        run    image-namer sync --provider openai --model gemma3:27b
        hint   it was cut off; raise max_tokens
        do     setting [completion] 'max_tokens = 4096'
        "#,
    );
}

#[test]
fn what_a_model_has_not_answered_is_asked_again() {
    follow_all_after_paste(
        r#"
        given  export LLM_PROVIDER=ollama; echo 200 Hmm. >~/trouble
        run    image-namer sync
        hint   run again, or try another model
        do     rm ~/trouble
        do     export LLM_MODEL=other

        given  export LLM_PROVIDER=ollama; echo '200 {"suitable": false, "stem": "設定の画面"}' >~/trouble
        run    image-namer sync
        hint   need `script = "native"` under `[names]` in .image-namer.toml
        do     setting '`[names]`' '`script`'
        says   設定の画面.png

        given  export LLM_PROVIDER=ollama; four_images; echo 400 no such option >~/trouble
        run    image-namer sync $FLAGS
        hint   fix that and run again, or leave out the pictures that it is about with --exclude
        do     rm ~/trouble
        do     export FLAGS='--exclude=IMG_*'
        then   again

        given  export LLM_PROVIDER=auto; undescribed; echo 200 Hmm. >~/trouble
        run    image-namer sync
        hint   nothing else says what it shows; run again
        hint   `image-namer sync --all` asks again
        do     rm ~/trouble; again
        do     rm ~/trouble; save; `sync --all`
        then   named_as red-circle.png

        given  export LLM_PROVIDER=ollama; four_images
        run    image-namer sync --max-calls "${1:-3}"
        hint   run again, or raise --max-calls
        do     again
        do     again 4
        then   image-namer check --offline

        given  undescribed
        run    image-namer sync --provider ollama --model tiny --max-calls "${1:-4}"
        hint   a small model needs 5 calls for one picture; raise --max-calls
        do     again 5
        then   named

        run    image-namer sync --provider ollama --offline
        hint   run it again without --offline
        do     image-namer sync --provider ollama
        then   named
        "#,
    );
}

#[test]
fn a_program_answers_once_its_line_is_right() {
    follow_all_after_paste(
        r#"
        run    image-namer sync --provider command
        hint   set it, as with
        do     `export`

        given  export IMAGE_NAMER_COMMAND='llm -a "{image}'
        run    image-namer sync --provider command
        hint   never closed; close it
        do     export IMAGE_NAMER_COMMAND='llm -a "{image}"'

        given  export IMAGE_NAMER_COMMAND='llm -a'
        run    image-namer sync --provider command
        hint   put {image} where the picture's path belongs
        do     export IMAGE_NAMER_COMMAND='llm -a {image}'

        given  export IMAGE_NAMER_COMMAND='~/programs/llm {image}'
        run    image-namer sync --provider command
        hint   in which no shell expands ~ or $NAME
        do     export IMAGE_NAMER_COMMAND="'$HOME/programs/llm' {image}"

        given  export IMAGE_NAMER_COMMAND="sh -c 'test -e ~/login && llm' {image}"
        run    image-namer sync --provider command
        hint   fix that, or check IMAGE_NAMER_COMMAND
        do     touch ~/login
        do     export IMAGE_NAMER_COMMAND='llm {image}'

        given  export IMAGE_NAMER_COMMAND="sh -c 'sleep 0.3; llm' {image}" OLLAMA_TIMEOUT=20
        run    image-namer sync --provider command
        hint   raise OLLAMA_TIMEOUT
        do     export OLLAMA_TIMEOUT=300000

        given  four_images; export IMAGE_NAMER_COMMAND="sh -c 'sleep 0.3; llm' {image}" OLLAMA_TIMEOUT=20
        run    image-namer sync --provider command
        hint   give it more time with OLLAMA_TIMEOUT
        do     export OLLAMA_TIMEOUT=300000
        "#,
    );
}

#[test]
fn doctor_is_content_with_another_model() {
    follow_all_after_paste(
        r#"
        given  export LLM_PROVIDER=ollama; echo '200 {"suitable": false, "stem": "blue-whale"}' >~/trouble
        run    image-namer doctor "$@"
        hint   does not seem to see; choose another model, or use --provider builtin
        do     again --model other
        do     again --provider builtin
        then   true
        says   ok    Provider

        given  export LLM_PROVIDER=openai LLM_MODEL=retiring; ollama pull retiring
        run    image-namer doctor
        hint   shut it down on 2099-01-01; choose another model
        do     export LLM_MODEL=other
        then   healthy Provider

        run    image-namer doctor --provider ollama "$@"
        hint   --offline skips that test
        do     echo 400 it was asked >~/trouble; again --offline
        then   true
        says   not contacted
        "#,
    );
}
