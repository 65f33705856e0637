"""What happens to people that the layers above must follow."""

from django.dispatch import Signal

# After commit, with `participant_id`: they were removed, or their link was reissued.
access_ended = Signal()

# After commit and after `access_ended`, with `participant_id`.
removed = Signal()

# After commit, with `participant_id`.
renamed = Signal()

# Inside the transaction, with `course`, after its participants and teams have lost their names, and with a
# `redactor` that still knows those.
anonymising = Signal()
