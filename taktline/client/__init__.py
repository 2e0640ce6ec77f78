"""Clients of the service."""

from taktline.client.asynchronous import AsyncClient
from taktline.client.blocking import Client
from taktline.client.channel import Tls

__all__ = ["AsyncClient", "Client", "Tls"]
