"""An SMTP server on loopback that prints each mail as a line of JSON, as Python's own parser reads it."""

import argparse
import asyncio
import base64
import email.policy
import json
import ssl
import sys

from aiosmtpd.smtp import SMTP, AuthResult

parser = argparse.ArgumentParser()
parser.add_argument("port", type=int)
parser.add_argument("--login", help="user:password, which it then requires")
parser.add_argument("--tls", nargs=2, metavar=("CERTIFICATE", "KEY"), help="offers STARTTLS")
parser.add_argument("--implicit-tls", action="store_true")
parser.add_argument("--stall", action="store_true", help="takes each mail and never says so")
options = parser.parse_args()


class Handler:
    async def handle_RCPT(self, server, session, envelope, address, rcpt_options):
        if address.startswith("nobody@"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        print(json.dumps({
            "recipients": envelope.rcpt_tos,
            "headers": {name.lower(): str(value) for name, value in mail.items()},
            "text": mail.get_body(("plain",)).get_content(),
            "html": mail.get_body(("html",)).get_content(),
            "attachments": {part.get_filename(): base64.b64encode(part.get_content()).decode()
                            for part in mail.iter_attachments()},
        }), flush=True)
        if options.stall:
            await asyncio.Event().wait()
        return "250 OK"


def authenticate(server, session, envelope, mechanism, credentials):
    print("login tried", file=sys.stderr, flush=True)
    return AuthResult(success=b":".join(credentials).decode() == options.login, handled=False)


async def serve():
    context = None
    if options.tls:
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(*options.tls)
    server = await asyncio.get_running_loop().create_server(
        lambda: SMTP(Handler(), hostname="localhost", tls_context=None if options.implicit_tls else context,
                     authenticator=authenticate, auth_required=bool(options.login), auth_require_tls=False),
        "127.0.0.1", options.port, ssl=context if options.implicit_tls else None)
    await server.serve_forever()


asyncio.run(serve())
