"""Validates the requests of a --thorough run against the types of the official Python packages.

pip install ollama openai
python checks/wire_types.py target/release/image-namer
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from ollama._types import ChatRequest, ShowRequest
from openai.types.chat.completion_create_params import CompletionCreateParamsNonStreaming
from pydantic import TypeAdapter

SAMPLE = Path(__file__).parent.parent / "examples" / "sample"
CONFIGURATION = '[completion]\ntemperature = 0.2\nmax_tokens = 300\ncontext_size = 8192\nreasoning_effort = "low"\n'
TYPES: dict[str, Any] = {
    "/api/chat": TypeAdapter(ChatRequest),
    "/api/show": TypeAdapter(ShowRequest),
    "/v1/chat/completions": TypeAdapter(CompletionCreateParamsNonStreaming),
}
requests: list[tuple[str, Any]] = []


class Handler(BaseHTTPRequestHandler):
    """Calls a tool whenever it first may, and otherwise gives one fixed answer."""

    def do_POST(self) -> None:
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        requests.append((self.path, body))
        message: dict[str, Any] = {"role": "assistant", "content": '{"suitable":false,"stem":"red-fox--in-snow"}'}
        if body.get("tools") and body["messages"][-1]["role"] != "tool":
            arguments = {"input": "Read it."}
            function = {"name": "read_text", "arguments": json.dumps(arguments) if "/v1/" in self.path else arguments}
            message["tool_calls"] = [{"id": "call_1", "type": "function", "function": function}]
        capabilities = ["vision", "tools", "thinking"]
        reply = json.dumps({"capabilities": capabilities, "message": message, "choices": [{"message": message}]})
        self.send_response(200)
        self.end_headers()
        self.wfile.write(reply.encode())

    def log_message(self, format: str, *args: Any) -> None:
        pass


def unknown_keys(sent: Any, checked: Any, path: str) -> Iterator[str]:
    """The keys that validation dropped. It also runs pydantic's lazy checks of lists."""
    if hasattr(checked, "model_fields_set"):
        checked = {key: getattr(checked, key) for key in checked.model_fields_set}
    if isinstance(sent, dict):
        for key, value in sent.items():
            if key in checked:
                yield from unknown_keys(value, checked[key], f"{path}.{key}")
            else:
                yield f"{path}.{key}"
    elif isinstance(sent, list):
        for value, counterpart in zip(sent, checked, strict=True):
            yield from unknown_keys(value, counterpart, f"{path}[]")


def main(binary: Path) -> int:
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url = f"http://127.0.0.1:{server.server_port}"
    for provider in ("ollama", "openai"):
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(SAMPLE, folder, dirs_exist_ok=True)
            Path(folder, ".image-namer.toml").write_text(CONFIGURATION)
            command = [str(binary), "folder", "img", "--thorough", "--update-refs", "--quiet", "--provider", provider]
            environment = {**os.environ, "OLLAMA_HOST": url, "OPENAI_BASE_URL": f"{url}/v1", "OPENAI_API_KEY": ""}
            subprocess.run(command, cwd=folder, env=environment, check=True)
    unknown: set[str] = set()
    for route, body in requests:
        for message in body.get("messages", []):
            # The Ollama package wraps each image, and unwraps it when it sends.
            if "images" in message:
                message["images"] = [{"value": image} for image in message["images"]]
        unknown.update(unknown_keys(body, TYPES[route].validate_python(body), route))
    # A JSON Schema keyword that the package's tool type drops and the server ignores.
    unknown.discard("/api/chat.tools[].function.parameters.additionalProperties")
    print(
        f"{len(requests)} requests to {len({route for route, _ in requests})} routes; unknown keys: {sorted(unknown)}"
    )
    return int(bool(unknown) or {route for route, _ in requests} != set(TYPES))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
