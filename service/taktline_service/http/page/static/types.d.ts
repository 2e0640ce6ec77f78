// The data that the page keeps, and that the server's /page/ routes take and give.

/** A message of the contract in proto JSON. The page passes these on without looking inside. */
type Opaque = Record<string, unknown>;

/** The properties that the page gives to new elements. */
type Properties = Partial<
  Pick<
    HTMLInputElement,
    "autocomplete" | "checked" | "disabled" | "name" | "placeholder" | "type"
  > &
    Pick<
      HTMLElement,
      "ariaHidden" | "ariaLabel" | "className" | "id" | "role" | "tabIndex" | "title"
    >
> & { onclick?: () => void; scope?: string; value?: string };

interface Source {
  name: string;
  content: Blob;
}

/** How to read the file: the fields of the reader's `Hints`. */
interface Hints {
  sheet?: string;
  arcs?: string;
  unit?: string;
  decimal?: string;
  clock?: string;
  encoding?: string;
  matrix?: string;
  in_order?: boolean;
  /** The columns of numbers are times, of product models or team members. */
  variants?: string;
  roles?: Record<string, string>;
  columns?: Record<string, string>;
}

interface Edit {
  sheet: string | null;
  row: number;
  column: number;
  text: string;
}

/** The question's controls by name, as typed. */
type Form = Record<string, string>;

/** Words that name a setting. A click applies `hints` or `form`, or else goes to `control`. */
interface Part {
  text: string;
  hints?: Hints;
  form?: Form;
  control?: string;
}

interface Message {
  parts: Part[];
  row: number | null;
  column: number | null;
}

interface Table {
  sheets: string[];
  sheet: string | null;
  cells: string[][];
  header: number | null;
  taskRows: number[];
  roles: string[];
  /** Empty if the file is not a table, so that its roles are fixed. */
  menu: string[];
}

/** What the table has columns for. */
interface Offers {
  unit: string;
  variants: string[];
  amounts: string[];
  machines: boolean;
  deviations: boolean;
  sides: boolean;
  today: boolean;
  /** The question to start with. It is a guess unless the file has limits of its own. */
  form: Form;
  guessed: boolean;
}

interface Reading {
  table: Table;
  notes: Message[];
  error: Message | null;
  line: { name: string; summary: string; tasks: string; offers: Offers } | null;
  /** Why the question cannot be asked of this line. */
  refusal: Message | null;
  remarks: Message[];
  /** The encoded problem. */
  problem: string | null;
  today: Opaque | null;
}

interface Update extends Opaque {
  sequence: number;
  final?: boolean;
  objective?: number;
  balance?: Opaque;
  nearest?: { balance: Opaque };
}

type Change =
  | { kind: "move"; task: string; station: number; lane: number }
  | { kind: "step"; task: string; by: number }
  | { kind: "turn"; task: string }
  | { kind: "staff"; station: number; value: string }
  | { kind: "remove"; station: number };

interface Result {
  /** The encoded problem that was solved, with the pins as rules. */
  problem: string;
  pinned: number;
  /** Without its balance, which is the plan's. */
  update: Update;
  history: Opaque[];
}

/** All that Undo takes back. It is never changed in place. */
interface Plan {
  source: Source | null;
  hints: Hints;
  edits: Edit[];
  form: Form | null;
  guessed: boolean;
  pins: [string, number][];
  problem: string | null;
  /** Differs between lines whose task ids differ. */
  tasks: string;
  balance: Opaque | null;
  /** Changes by hand that the server has not yet made to `balance`. */
  changes: Change[];
  /** Set while `balance` is what a job gave for this problem. */
  result: Result | null;
  /** The figures of the last result, to show what changes by hand have done to them. */
  before: View["figures"];
  /** A job is to start as soon as the table and the question allow it. */
  wanted: boolean;
  refusal: Message | null;
}

interface Job {
  request: Opaque;
  problem: string;
  pinned: number;
  seconds: number;
  ends: number;
  id?: string;
}

interface Session {
  plan: Plan;
  past: Plan[];
  future: Plan[];
  draft: Form;
  kept: { label: string; view: View; plan: Plan } | null;
  job: Job | null;
}

interface Block {
  id: string;
  name: string;
  time: string;
  /** In the time of one operator, so that all stations share the line of the cycle time. */
  start: number;
  length: number;
  back: boolean;
  /** It is not at its station of today. */
  moved: boolean;
  predecessors: string[];
}

interface Lane {
  label: string;
  load: string;
  tasks: Block[];
}

interface StationView {
  number: number;
  name: string;
  colour: string;
  load: string;
  share: string;
  details: string[];
  margin: number;
  lanes: Lane[];
  staff: string;
  staffValue: string;
}

interface Violation {
  message: string;
  tasks: string[];
  station: number | null;
}

interface View {
  balance: Opaque | null;
  pins: [string, number][];
  question: string;
  verdict: { tone: string; headline: string; parts: Part[] };
  best: string;
  bound: string;
  notices: string[];
  figures: { label: string; text: string }[];
  violations: Violation[];
  stations: StationView[];
  /** What a station can be staffed or equipped with, as values and labels. */
  staffing: { label: string; choices: [string, string][] } | null;
  turnable: boolean;
  scale: { top: number; cycleTime: number; label: string; ticks: [number, string][] };
  tradeOff: string[][];
}
