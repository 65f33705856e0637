"""What the routes of this package answer, as the OpenAPI document describes it."""

from pydantic import BaseModel, Field

from exchange.api.shapes import Amount, Page, Time
from exchange.engine.market import GameStatus


class Brief(BaseModel):
    title: str
    role: str
    brief: str = Field(description="Markdown: what the case tells everybody, then what it tells your role.")


class Course(BaseModel):
    id: int
    title: str


class CoursePage(Page):
    courses: list[Course]


class Case(BaseModel):
    name: str
    title: str
    summary: str
    minutes: int | None = Field(description="Null if it runs until it is ended.")


class CasePage(Page):
    cases: list[Case]


class ManagedGame(BaseModel):
    id: int
    title: str
    course: int | None
    case: str
    status: GameStatus
    join_code: str
    joining_open: bool
    allow_programs: bool
    created_at: Time


class GamePage(Page):
    games: list[ManagedGame]


class TokenTrader(BaseModel):
    name: str
    role: str
    token: str = Field(description="Shown only this once.")


class TokenTraders(BaseModel):
    traders: list[TokenTrader]


class Done(BaseModel):
    message: str
    game: ManagedGame


class Result(BaseModel):
    trader: str = Field(description="The key that actions such as `adjust` take.")
    name: str
    role: str
    rank: int | None
    value: Amount
    profit: Amount
    trades: int
    points: Amount


class ResultPage(Page):
    final: bool = Field(description="Until the game has ended, accounts are valued at the reference prices.")
    currency: str
    results: list[Result]
