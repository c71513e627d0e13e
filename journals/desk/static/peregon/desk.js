// The duty officer's desk.

import "./desk/alarm.js";
import "./desk/alerts.js";
import "./desk/focus.js";
import "./desk/journal.js";
import "./desk/keys.js";
import "./desk/menu.js";
import "./desk/number.js";
import "./desk/tracks.js";
import "./offline/desk.js";
