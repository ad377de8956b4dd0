// Joins a field's events to a composition.
//
// The field holds only confirmed text, so selection, undo, pasting and the system's own input
// method work as they always do. The composition is drawn above it. Whenever anything else is
// about to use the field, all that has been typed goes into it first.

import { Background } from "./background.js";
import { Composition } from "./composition.js";
import { Entry, enteredReading } from "./entry.js";
import { actionFor, cancelsConversion, isBound, isCharacter, isModifier, keyName } from "./keys.js";
import { Overlay } from "./overlay.js";
import { watchPage } from "./page.js";
import { KeyQueue } from "./queue.js";
import { Reading } from "./reading.js";

const HANDLED_BY_SYSTEM = 229;
const SPACES = { Space: "\u3000", "Shift+Space": " " };
const INTERRUPTIONS = ["pointerdown", "paste", "cut", "drop"];
// An on-screen keyboard inserts text with no key that can be told.
const SYSTEM_INPUT = ["compositionstart", "beforeinput", "input", "compositionend"];

export class Editor {
  #field;
  #client;
  #settings;
  #overlay;
  #entry;
  #background;
  #current = null;
  #failed = false;
  #hasKeyboard = true; // Whether a key was used last, and not a button.
  #isShiftAlone = false;
  #cursorFromEnd = null;
  #reopen = null; // During a click that ended the composition, this takes it up again.
  #queue = new KeyQueue({
    onChange: () => this.#update(),
    onDrained: () => this.#current?.stopWaiting(),
    onFailure: (error) => this.#onFailure(error),
    pause: () => this.#field.redrawn,
  });
  #attachment = new AbortController();
  #pageListeners = null;

  constructor(field, client, settings) {
    [this.#field, this.#client, this.#settings] = [field, client, settings];
    this.#overlay = new Overlay(field, (action) => this.#queue.add(() => this.#apply(action)));
    this.#entry = new Entry(field);
    this.#background = new Background(client, () => this.#show());
    const options = { capture: true, signal: this.#attachment.signal };
    const listen = (type, listener) => field.element.addEventListener(type, listener, options);
    listen("keydown", (event) => this.#onKey(event));
    listen("keyup", (event) => this.#onKeyUp(event));
    // Going to another window leaves the field focused, and the composition open.
    listen("blur", () => field.hasFocus || this.#leave());
    for (const type of INTERRUPTIONS) listen(type, () => this.#leave());
    for (const type of SYSTEM_INPUT) listen(type, (event) => this.#onSystemInput(event));
    this.#draw();
  }

  detach() {
    this.#leave();
    this.#attachment.abort();
    this.#field.restoreAttributes();
  }

  convert(reading) {
    if (!this.#field.isEditable || this.#attachment.signal.aborted) return;
    this.#field.element.focus();
    this.#hasKeyboard = false;
    this.#reopen?.();
    this.#queue.add(() => {
      // A phone may send digits as keys, and the kana before them as text.
      if (reading || (this.#composition?.isAsTyped && this.#entry.hasKana)) this.#write();
      if (!reading) return this.#composition ? this.#handle("Space") : this.#convertText();
      this.#current = this.#newComposition(new Reading(reading));
      return this.#current.convert();
    });
  }

  finish() {
    this.#reopen?.();
    this.#queue.add(() => (this.#composition ? this.enter() : this.#entry.restart()));
  }

  type(key) {
    if (this.#composition?.isChosen) {
      const isSpaced = this.#composition.endsInLatinWord && /[A-Z0-9]/.test(key); // Windows 11
      this.confirm();
      if (isSpaced) this.#insert(" ");
    }
    if (!this.#composition && !this.#settings.enabled) return this.#field.insert(key);
    if (!this.#composition) {
      this.#current = this.#newComposition();
      this.#current.isLive = Boolean(this.#settings.live);
    }
    this.#current.type(key);
  }

  /** Live conversion catches up first, so that the text does not depend on the server's speed. */
  enter() {
    const composition = this.#composition;
    if (!composition.isBehind) return this.confirm();
    this.#queue.addFirst(() => this.confirm());
    return composition.convertLive(composition.reading);
  }

  confirm() {
    const { teaches, choice, offered } = this.#composition;
    this.#write();
    this.#entry.restart();
    if (!teaches) return;
    this.#field.emit("confirm", choice);
    this.#client.teach({ ...choice, offered }).then(
      (stored) => stored && this.#field.emit("learn", { ...choice, ...stored }),
      (error) => this.#report(error),
    );
  }

  /** One whose last character was deleted is over. */
  get #composition() {
    return this.#current?.reading ? this.#current : null;
  }

  get #isActive() {
    return this.#composition !== null || this.#queue.isWaiting;
  }

  #onKey(event) {
    if (!this.#field.hasFocus || this.#field.isWriting) return;
    this.#isShiftAlone = event.key === "Shift";
    if (event.isComposing || event.keyCode === HANDLED_BY_SYSTEM) return;
    if (!event.key || isModifier(event.key) || !this.#field.isEditable) return;
    const [key, active, { enabled }] = [keyName(event), this.#isActive, this.#settings];
    const writes = enabled && (isCharacter(key) || key === "Space");
    [this.#failed, this.#hasKeyboard] = [false, true];
    if (!active && event.key === "Convert") {
      this.#queue.add(() => this.#convertText());
    } else if (active ? isBound(key) : writes) {
      this.#queue.add(() => this.#handle(key, event), key);
      if (cancelsConversion(this.#queue.waitingKeys)) this.#queue.drain();
    } else return this.#leave(); // A shortcut, which may well save or send the text.
    // The Enter that confirms must not also send a message, nor an Escape close a dialog.
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  #onKeyUp({ key }) {
    if (key !== "Shift" || !this.#isShiftAlone || !this.#isActive) return;
    this.#queue.add(() => this.#composition?.endLatin(), key);
  }

  #onSystemInput(event) {
    if (this.#field.isWriting) return;
    const typesOn = event.type === "compositionstart" || event.inputType === "insertText";
    if (event.type === "compositionstart" || event.type === "beforeinput") {
      const displaces = this.#isActive && event.inputType === "insertText";
      if (typesOn && !this.#queue.isWaiting && this.#composition?.isChosen) this.finish();
      this.#leave();
      this.#cursorFromEnd = displaces ? this.#field.parts.after.length : null;
    } else if (event.type === "input" && this.#cursorFromEnd !== null) {
      // Chromium decides where the cursor goes before `beforeinput`, and so before our own text.
      const { before, selected, after } = this.#field.parts;
      const cursor = (before + selected + after).length - this.#cursorFromEnd;
      if (cursor !== before.length) this.#field.select(cursor);
      this.#cursorFromEnd = null;
    }
    this.#entry.hear(event);
  }

  /** A key that waited its turn may find the composition gone, and then does what it usually does. */
  #handle(key, event) {
    if (this.#composition) return this.#apply(actionFor(key, this.#composition));
    if (isCharacter(key)) return this.type(key);
    if (key === "Space" && this.#field.parts.selected.trim()) return this.#convertText();
    if (key in SPACES) return this.#insert(SPACES[key]);
    // Text that the server failed to convert is never sent on the typist's behalf.
    if (key === "Enter" && !this.#queue.signal.aborted) this.#field.replayEnter(event.shiftKey);
    else this.#field.replay(key, event.shiftKey);
    this.#entry.restart();
  }

  #apply(action) {
    return this.#composition && action?.(this.#composition, this);
  }

  /** The field's text is replaced only once the server has answered. */
  async #convertText() {
    const { signal } = this.#queue;
    signal.throwIfAborted();
    const wasEntered = this.#entry.select();
    const { selected, before } = this.#field.parts;
    if (!selected.trim() || selected.includes("\ufffc")) return;
    // Or keys that are typed ahead of a failure would overwrite the selection.
    const deselect = () => this.#field.select((before + selected).length);
    signal.addEventListener("abort", deselect);
    const composition = this.#newComposition(
      wasEntered || /^[!-~]+$/.test(selected)
        ? enteredReading(selected)
        : new Reading(await this.#client.readingOf(selected, signal)),
    );
    await composition.convert();
    signal.throwIfAborted();
    signal.removeEventListener("abort", deselect);
    this.#current = composition;
  }

  #newComposition(reading) {
    const divide = (request, signal = this.#queue.signal) => this.#client.divide(request, signal);
    return new Composition(divide, this.#field.context, reading);
  }

  /** Keeps all that was typed, without waiting. Only `confirm` teaches: leaving is not a choice. */
  #leave() {
    if (this.#field.isWriting || !this.#isActive) return;
    this.#queue.drain();
    this.#write();
    this.#update();
  }

  /** The button may turn out to be one that calls `convert` or `confirm`. */
  #leaveForClick() {
    this.#queue.drain();
    const [composition, start] = [this.#composition, this.#field.parts.before.length];
    this.#leave();
    if (!composition) return;
    this.#reopen = () => {
      this.#field.select(start, this.#field.parts.before.length);
      [this.#current, this.#reopen] = [composition, null];
    };
    setTimeout(() => (this.#reopen = null));
  }

  /** Kana that were only left can still be converted, like those from a phone's keyboard. */
  #write() {
    const { text, isChosen } = this.#composition ?? {};
    [this.#current, this.#failed] = [null, false];
    if (!text) return;
    if (isChosen) return this.#insert(text);
    this.#entry.extend();
    this.#field.insert(text);
  }

  #insert(confirmed) {
    this.#field.insert(confirmed);
    this.#entry.restart();
  }

  #onFailure(error) {
    this.#failed = true;
    this.#background.follow(null);
    this.#draw();
    this.#report(error);
  }

  #report(error) {
    if (this.#field.emit("error", error)) console.warn(error);
  }

  #update() {
    if (this.#attachment.signal.aborted) return;
    this.#watchPage(this.#isActive);
    this.#background.follow(this.#queue.isWaiting || this.#failed ? null : this.#composition);
    this.#show();
  }

  #watchPage(needed) {
    if (needed === (this.#pageListeners !== null)) return;
    this.#pageListeners?.abort();
    this.#pageListeners = needed ? new AbortController() : null;
    const handlers = {
      onKey: (event) => this.#onKey(event),
      onLeave: () => this.#leave(),
      onClick: () => this.#leaveForClick(),
      onFrame: () => this.#overlay.follow(),
    };
    if (needed) watchPage(this.#field, handlers, this.#pageListeners.signal);
  }

  #show() {
    this.#draw();
    if (!this.#composition) return;
    const { reading, text, context } = this.#composition;
    this.#field.emit("compose", { reading, text, context });
  }

  #draw() {
    if (!this.#field.takesText && !this.#isActive) return;
    this.#overlay.draw(this.#composition, {
      ahead: Reading.typed(this.#queue.waitingKeys.filter(isCharacter)).left,
      waiting: this.#queue.isWaiting,
      failed: this.#failed,
      hasKeyboard: this.#hasKeyboard && !matchMedia("(pointer: coarse)").matches,
    });
  }
}
