"""A back end for index.html. It serves the page, and trades its key for the page's tokens.

    NAJIMI_CORS_ORIGINS=http://127.0.0.1:8080 najimi serve
    python examples/web/server.py

If Najimi has keys, set NAJIMI_API_KEY to one with the scope `learn`. NAJIMI_URL and PORT move the
two servers.
"""

import json
import os
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx

USUAL_URL = "http://127.0.0.1:8000"
URL = os.environ.get("NAJIMI_URL", USUAL_URL).rstrip("/")
KEY = os.environ.get("NAJIMI_API_KEY")
PORT = int(os.environ.get("PORT", "8080"))
USER = "hana"  # A real back end takes this from its session, and never from the request.


def token_for(user: str) -> str:
    if not KEY:
        return ""
    headers = {"Authorization": f"Bearer {KEY}"}
    reply = httpx.post(f"{URL}/v1/tokens", json={"user": user}, headers=headers, trust_env=False)
    return str(reply.raise_for_status().json()["token"])


class Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        page = Path(__file__).with_name("index.html").read_text("utf-8")
        self.reply("text/html", page.replace(USUAL_URL, URL))

    def do_POST(self) -> None:
        try:
            self.reply("application/json", json.dumps({"token": token_for(USER)}))
        except httpx.HTTPError as error:
            self.send_error(HTTPStatus.BAD_GATEWAY, explain=f"Najimi gave no token: {error}")

    def reply(self, media_type: str, text: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{media_type}; charset=utf-8")
        self.end_headers()
        self.wfile.write(text.encode())


if __name__ == "__main__":
    with ThreadingHTTPServer(("127.0.0.1", PORT), Handler) as server:
        print(f"Open http://127.0.0.1:{PORT}", flush=True)
        server.serve_forever()
