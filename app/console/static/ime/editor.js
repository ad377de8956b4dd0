// Joins a field's events to a composition.
//
// The field holds only confirmed text, so selection, undo, pasting and the system's own input
// method work as they always do. The composition is drawn above it. Whenever anything else is
// about to use the field, all that has been typed goes into it first.

import { Composition } from "./composition.js";
import { actionFor, isBound, isCharacter, isModifier, keyName } from "./keys.js";
import { Overlay } from "./overlay.js";
import { KeyQueue } from "./queue.js";
import { romaji } from "./romaji.js";

const HANDLED_BY_SYSTEM = 229;
const UNCONVERTED = /[ぁ-ゖー、。]+$|[A-Za-z'-]+$/;
const SPACES = { Space: "\u3000", "Shift+Space": " " };
// An on-screen keyboard may insert text with no key that can be told, hence `beforeinput`.
const INTERRUPTIONS = ["pointerdown", "compositionstart", "beforeinput", "paste", "cut", "drop"];
const MIN_SUGGESTED_READING = 2;
const PAUSE_MS = 80;

export class Editor {
  #field;
  #client;
  #settings;
  #overlay;
  #current = null;
  #failed = false;
  #queue = new KeyQueue(
    () => this.#update(),
    (error) => this.#onFailure(error),
  );
  #attachment = new AbortController();
  #pageListeners = null;
  #suggesting = null;

  constructor(field, client, settings) {
    [this.#field, this.#client, this.#settings] = [field, client, settings];
    this.#overlay = new Overlay(field, (action) => this.#queue.add(() => this.#apply(action)));
    const options = { capture: true, signal: this.#attachment.signal };
    const listen = (type, listener) => field.element.addEventListener(type, listener, options);
    listen("keydown", (event) => this.#onKey(event));
    // Going to another window leaves the field focused, and the composition open.
    listen("blur", () => field.hasFocus || this.#leave());
    for (const type of INTERRUPTIONS) listen(type, () => this.#leave());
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
    this.#queue.add(() => {
      if (!reading) return this.#composition ? this.#handle("Space") : this.#convertText();
      this.#write();
      this.#begin().edit(reading, "");
      return this.#composition.convert();
    });
  }

  finish() {
    this.#queue.add(() => this.#composition && this.confirm());
  }

  type(key) {
    if (this.#composition?.isChosen) this.confirm();
    if (this.#composition || this.#settings.enabled) (this.#composition ?? this.#begin()).type(key);
    else this.#field.insert(key);
  }

  confirm() {
    const { isChosen, choice } = this.#composition;
    this.#write();
    if (!isChosen) return;
    this.#field.emit("confirm", choice);
    this.#client.teach(choice).then(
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
    if (event.isComposing || event.keyCode === HANDLED_BY_SYSTEM || this.#field.isWriting) return;
    if (!event.key || isModifier(event.key) || !this.#field.isEditable) return;
    const [key, active, { enabled }] = [keyName(event), this.#isActive, this.#settings];
    const reconverts = enabled && key === "Space" && this.#field.parts.selected.trim();
    const writes = enabled && (isCharacter(key) || key === "Space");
    this.#failed = false;
    if (!active && (event.key === "Convert" || reconverts)) this.convert();
    else if (active ? isBound(key) : writes) this.#queue.add(() => this.#handle(key, event), key);
    else return this.#leave(); // A shortcut, which may well save or send the text.
    // The Enter that confirms must not also send a message, nor an Escape close a dialog.
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  /** A key that waited its turn may find the composition gone, and then does what it usually does. */
  #handle(key, event) {
    if (this.#composition) return this.#apply(actionFor(key, this.#composition));
    if (isCharacter(key)) return this.type(key);
    if (key in SPACES) return this.#field.insert(SPACES[key]);
    // Text that the server failed to convert is never sent on the typist's behalf.
    const sends = key === "Enter" && !this.#queue.signal.aborted;
    return sends ? this.#field.replayEnter(event.shiftKey) : this.#field.replay(key);
  }

  #apply(action) {
    return this.#composition && action?.(this.#composition, this);
  }

  /** The field's text is replaced only once the server has answered. */
  async #convertText() {
    const { signal } = this.#queue;
    signal.throwIfAborted();
    this.#field.selectBack(UNCONVERTED);
    const { selected, before } = this.#field.parts;
    if (!selected.trim()) return;
    // Or keys that are typed ahead of a failure would overwrite the selection.
    const deselect = () => this.#field.placeCursor((before + selected).length);
    signal.addEventListener("abort", deselect);
    const composition = this.#newComposition();
    const isRomaji = /^[!-~]+$/.test(selected);
    const typed = () => romaji.read(selected.toLowerCase());
    composition.edit(isRomaji ? typed() : await this.#client.readingOf(selected, signal), "");
    await composition.convert();
    signal.throwIfAborted();
    signal.removeEventListener("abort", deselect);
    this.#current = composition;
  }

  #begin() {
    return (this.#current = this.#newComposition());
  }

  #newComposition() {
    const divide = (...request) => this.#client.divide(...request, this.#queue.signal);
    return new Composition(romaji, divide, this.#field.context);
  }

  /** Keeps all that was typed, without waiting. Only `confirm` teaches: leaving is not a choice. */
  #leave() {
    if (this.#field.isWriting || !this.#isActive) return;
    this.#queue.drain();
    this.#write();
    this.#update();
  }

  #write() {
    const text = this.#composition?.text;
    [this.#current, this.#failed] = [null, false];
    if (text) this.#field.insert(text);
  }

  #onFailure(error) {
    this.#failed = true;
    this.#draw();
    this.#report(error);
  }

  #report(error) {
    if (this.#field.emit("error", error)) console.warn(error);
  }

  #update() {
    if (this.#attachment.signal.aborted) return;
    this.#watchPage(this.#isActive);
    this.#draw();
    this.#suggesting?.abort();
    if (!this.#composition) return;
    this.#field.emit("compose", this.#composition.choice);
    if (!this.#queue.isWaiting) this.#suggest(this.#composition);
  }

  /** Only while there is text to keep, so that a field that is thrown away leaves nothing behind. */
  #watchPage(needed) {
    if (needed === (this.#pageListeners !== null)) return;
    this.#pageListeners?.abort();
    this.#pageListeners = needed ? new AbortController() : null;
    if (!needed) return;
    const { signal } = this.#pageListeners;
    const first = { signal, capture: true };
    addEventListener("keydown", (event) => this.#field.hasFocus && this.#onKey(event), first);
    for (const type of ["submit", "pagehide"]) addEventListener(type, () => this.#leave(), first);
    // By `blur` it is too late for undo. A button that keeps the focus keeps the composition.
    addEventListener("mousedown", (event) => event.defaultPrevented || this.#leave(), { signal });
    const follow = () => {
      if (signal.aborted) return;
      if (this.#field.element.isConnected) this.#overlay.follow();
      else this.#leave();
      requestAnimationFrame(follow);
    };
    requestAnimationFrame(follow);
  }

  /** Asks only once the typing pauses. */
  async #suggest(composition) {
    const { left, right, context, isChosen, suggestions } = composition;
    if (isChosen || right || suggestions.length || left.length < MIN_SUGGESTED_READING) return;
    const { signal } = (this.#suggesting = new AbortController());
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    const found = await this.#client.suggest(left, context, signal);
    if (signal.aborted || this.#failed) return;
    composition.suggestions = found;
    this.#draw();
  }

  #draw() {
    if (!this.#field.takesText && !this.#isActive) return;
    const ahead = romaji.read(this.#queue.waitingKeys.filter(isCharacter));
    const state = { ahead, waiting: this.#queue.isWaiting, failed: this.#failed };
    this.#overlay.draw(this.#composition, state);
  }
}
