"""The worker's connection to Redis."""

import parkett.celery


def test_a_worker_can_give_up_a_broken_connection_with_a_tick_in_hand(redis_server):
    connection = parkett.celery.app.connection_for_read(redis_server.url)
    queue = connection.SimpleQueue("in-hand")
    queue.put("tick")
    assert queue.get(timeout=90).payload == "tick"
    channel = connection.default_channel

    # As Celery leaves things after a connection error, just before it closes the connection.
    channel._disconnect_pools()
    connection.transport.client = None
    channel.close()

    assert channel.closed
    assert redis_server.client.llen("in-hand") == 0
