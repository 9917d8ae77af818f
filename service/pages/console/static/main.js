// Puts the console together. state/ follows the address and reads the service, and every panel is drawn from that.

import { connectActions } from "./actions/buttons.js";
import { showLine } from "./line/line.js";
import { keepingFocus } from "./page/focus.js";
import { connectFrame, showFrame } from "./page/frame.js";
import { connectSignIn, showSignIn } from "./page/sign_in.js";
import { showStatus } from "./page/status.js";
import { showAcceptance } from "./panels/acceptance.js";
import { showBinNotes } from "./panels/bin_notes.js";
import { showLatestEvents } from "./panels/events.js";
import { showFeedback } from "./panels/feedback.js";
import { showRevisions } from "./panels/revisions.js";
import { showRules } from "./panels/rules.js";
import { connectSearch, showSearch } from "./panels/search.js";
import { showSubject } from "./panels/subject.js";
import { showTiles } from "./panels/tiles.js";
import { showTrips } from "./panels/trips.js";
import { start } from "./state/state.js";
import { connectTerms } from "./wording/terms.js";

const VIEWS = [
  showFrame, showStatus, showSignIn, showSearch,
  showTiles, showLine, showBinNotes, showAcceptance, showLatestEvents,
  showTrips,
  showFeedback, showRules, showRevisions,
  // Last, since it scrolls to where the others have left it.
  showSubject,
];

connectFrame();
connectSignIn();
connectSearch();
connectActions();
connectTerms();
start((state) => keepingFocus(() => VIEWS.forEach((show) => show(state))));
