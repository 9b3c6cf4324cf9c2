"""Usage: smtp_server.py [CERTIFICATE KEY]

Debian's aiosmtpd on a free port of loopback. It prints the port, and then each mail as JSON.
With a certificate it demands STARTTLS and the login board / secret.
"""
import asyncio
import email
import email.policy
import json
import ssl
import sys

from aiosmtpd.smtp import SMTP, AuthResult


class Printer:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith('nobody@'):
            return '550 No such user'
        envelope.rcpt_tos.append(address)
        return '250 OK'

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        print(json.dumps({
            'from': envelope.mail_from,
            'to': envelope.rcpt_tos,
            'headers': message.keys(),
            'subject': message['Subject'],
            'body': message.get_content(),
            'tls': session.ssl is not None,
        }), flush=True)
        return '250 OK'


def check_login(server, session, envelope, mechanism, login):
    is_right = (login.login, login.password) == (b'board', b'secret')
    return AuthResult(success=is_right, handled=False)


def security():
    if len(sys.argv) == 1:
        return {}
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(*sys.argv[1:])
    return {'tls_context': context, 'require_starttls': True, 'auth_required': True,
            'authenticator': check_login}


async def main():
    loop = asyncio.get_running_loop()
    server = await loop.create_server(
        lambda: SMTP(Printer(), hostname='mail.test', **security()), '127.0.0.1', 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


asyncio.run(main())
