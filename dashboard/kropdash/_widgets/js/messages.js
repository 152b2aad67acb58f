// The browser's half of the conversation that screen.py describes. It mends whatever is lost, late or out of order.

const TICK = 250 // ms. Time is counted in ticks, which stop while a laptop sleeps.
const NO_ANSWER = 2000 // before a click shows that it is waiting
const ASK_AFTER = {greeting: 500, action: 2000, otherwise: 5000}
const DEAD_AFTER = 14000
const SLOWEST_UPLOAD = 20 // bytes in a ms
export const MOST_BYTES = 3.5 * 2 ** 20 // the server drops a socket, without a word, for a message of 4 MiB

export class Messages {
  constructor(screen) {
    this.screen = screen
    this.client = Math.random().toString(36).slice(2)
    this.sent = 0
    this.acked = 0
    this.unacked = []
    this.onDead = null // whoever sets it can get a new session; the line is then tested even when idle
  }

  open(post, version) {
    this.close()
    this.post = (message) => post({client: this.client, acked: this.acked, ...message})
    this.version = version
    this.pieces = ""
    this.greeted = false
    this.silence = 0
    this.unanswered = 0
    this.timer = setInterval(() => this.tick(), TICK)
    this.ask({hello: version})
  }

  close() {
    clearInterval(this.timer)
    this.post = null
    this.unacked = []
    this.acked = this.sent
  }

  get waiting() {
    return this.unacked[0]?.age >= NO_ANSWER
  }

  // Returns whether it was small enough.
  send(act, value) {
    const bytes = new Blob([JSON.stringify(value)]).size
    if (bytes > MOST_BYTES) return false
    const message = {number: ++this.sent, act, value}
    this.unacked.push({message, bytes, age: 0})
    this.post(message)
    return true
  }

  receive(message) {
    message = plain(message)
    this.silence = 0
    this.unanswered = 0
    if ("piece" in message) this.join(message)
    else if (!("to" in message)) this.update(message)
    else if (message.to != this.client) return
    else if ("again" in message) this.repeat(message.again)
    else this.screen.deliver(message)
  }

  join({piece, start, length}) {
    if (start != 0 && start != this.pieces.length) return
    this.pieces = start ? this.pieces + piece : piece
    if (this.pieces.length < length) return
    const whole = JSON.parse(this.pieces)
    this.pieces = ""
    this.receive(whole)
  }

  update({since, version, parts, acks}) {
    if (version < this.version) return
    if (since > this.version) return this.ask({hello: this.version})
    const acked = Math.max(this.acked, plain(acks)[this.client] ?? 0)
    const isNews = version > this.version || acked > this.acked || !this.greeted
    this.greeted = true
    this.version = version
    this.acked = acked
    this.unacked = this.unacked.filter(({message}) => message.number > acked)
    if (isNews) this.screen.update(plain(parts))
  }

  repeat(heard) {
    for (const {message} of this.unacked) {
      if (message.number > heard) this.post(message)
    }
  }

  ask(question) {
    this.sinceAsked = 0
    this.unanswered++
    this.post({...question, sent: this.sent})
  }

  tick() {
    this.silence += TICK
    this.sinceAsked += TICK
    for (const action of this.unacked) action.age += TICK
    this.screen.showWaiting()

    const uploading = this.unacked.reduce((sum, {bytes}) => sum + bytes, 0) / SLOWEST_UPLOAD
    if (this.onDead && this.silence > DEAD_AFTER + uploading) return this.onDead()
    const pause = this.pause()
    if (this.sinceAsked >= pause * 2 ** Math.max(this.unanswered - 1, 0)) this.ask({ping: this.version})
  }

  // Between two questions. A notebook drops the answers that come before it has listed the output.
  pause() {
    if (!this.greeted) return ASK_AFTER.greeting
    if (this.waiting) return ASK_AFTER.action
    return this.onDead || this.screen.computing ? ASK_AFTER.otherwise : Infinity
  }
}

// Bokeh hands over a Python dict as an object or as a Map.
export function plain(dict) {
  return dict instanceof Map ? Object.fromEntries(dict) : dict
}
